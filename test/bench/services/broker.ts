import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { freePort } from '../../support/ports.js';
import { start } from './processes.js';

const JARS = ['org.apache.kafka:kafka_2.13:4.4.0', 'org.slf4j:slf4j-simple:1.7.36'];

/**
 * Starts Apache Kafka on the local Java and gives its address. Unlike the tests' broker, which is tuned to start quickly,
 * it keeps Kafka's own settings and the optimising compiler.
 */
export async function startBroker(folder: string): Promise<string> {
  // Compiled, the tools would look for the tests' downloads under dist.
  process.env.STOPGAP_TOOLS_DIR ??= resolve(import.meta.dirname, '../../../../.cache/tools');
  const { findJava, mavenClassPath } = await import('../../support/tools.js');
  const java = await findJava(17);
  const classPath = java && (await mavenClassPath(JARS));
  if (!java || !classPath) throw new Error('Starting Kafka needs Java 17 and Maven. Give --broker, or --log embedded.');

  const [address, controller] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  const file = join(folder, 'server.properties');
  const properties = [
    'process.roles=broker,controller',
    'node.id=1',
    `controller.quorum.voters=1@${controller}`,
    'controller.listener.names=CONTROLLER',
    `listeners=PLAINTEXT://${address},CONTROLLER://${controller}`,
    `log.dirs=${join(folder, 'kafka')}`,
    'offsets.topic.replication.factor=1',
    'transaction.state.log.replication.factor=1',
    'transaction.state.log.min.isr=1',
  ];
  writeFileSync(file, properties.join('\n'));
  const logging = ['defaultLogLevel=warn', 'log.kafka.server.KafkaRaftServer=info'];
  const jvm = ['-Xmx1g', ...logging.map((each) => `-Dorg.slf4j.simpleLogger.${each}`), '-cp', classPath];
  const clusterId = `A${randomBytes(16).toString('base64url').slice(1)}`;
  await promisify(execFile)(java, [...jvm, 'kafka.tools.StorageTool', 'format', '-t', clusterId, '-c', file]);
  await start(java, [...jvm, 'kafka.Kafka', file]).waitFor(/Kafka Server started/, 300);
  return address;
}
