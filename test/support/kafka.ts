/** A real broker for the tests: in Docker where it answers, otherwise Apache Kafka on the local Java. */
import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePort, scratchDir, TestProcess } from './processes.js';
import { findJava, mavenClassPath } from './tools.js';

const run = promisify(execFile);

export interface Broker {
  readonly address: string;
  /** Kills the broker as a power cut would. */
  kill(): Promise<void>;
  /** Starts it again, at the same address and with its data. */
  revive(): Promise<void>;
  stop(): Promise<void>;
}

/** One broker, which lets a group form at once and notices a dead member soon. */
const QUICK_SINGLE_NODE = {
  'offsets.topic.replication.factor': 1,
  'offsets.topic.num.partitions': 1,
  'transaction.state.log.replication.factor': 1,
  'transaction.state.log.num.partitions': 1,
  'transaction.state.log.min.isr': 1,
  'group.initial.rebalance.delay.ms': 0,
  'group.min.session.timeout.ms': 1000,
  'broker.session.timeout.ms': 3000,
  'broker.heartbeat.interval.ms': 500,
  'log.cleaner.backoff.ms': 200,
  'auto.create.topics.enable': false,
};

export interface KafkaInstall {
  readonly java: string;
  readonly classPath: string;
}

export async function findLocalKafka(): Promise<KafkaInstall | undefined> {
  const java = await findJava(17);
  const classPath = java && (await mavenClassPath(['org.apache.kafka:kafka_2.13:4.4.0', 'org.slf4j:slf4j-simple:1.7.36']));
  return java && classPath ? { java, classPath } : undefined;
}

export interface LocalBrokerOptions {
  /** More listeners, as `SSL://127.0.0.1:PORT`. */
  listeners?: string[];
  properties?: Record<string, string | number | boolean>;
  /** More arguments for formatting the storage. */
  format?: string[];
  /** Its place in a cluster, whose controller is node 1. */
  node?: { id: number; clusterId: string; controller: string };
}

const newClusterId = () => `A${randomBytes(16).toString('base64url').slice(1)}`;
const freeAddress = async () => `127.0.0.1:${await freePort()}`;

export async function startLocalBroker({ java, classPath }: KafkaInstall, options: LocalBrokerOptions = {}): Promise<Broker> {
  const folder = scratchDir();
  const address = await freeAddress();
  const { id, clusterId, controller } = options.node ?? { id: 1, clusterId: newClusterId(), controller: await freeAddress() };
  const listeners = [`PLAINTEXT://${address}`, ...(options.listeners ?? [])];
  const properties = {
    'process.roles': id === 1 ? 'broker,controller' : 'broker',
    'node.id': id,
    'controller.quorum.voters': `1@${controller}`,
    'controller.listener.names': 'CONTROLLER',
    listeners: [...listeners, ...(id === 1 ? [`CONTROLLER://${controller}`] : [])].join(),
    'advertised.listeners': listeners.join(),
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT',
    'log.dirs': join(folder, 'data'),
    'log.cleaner.dedupe.buffer.size': 8 * 2 ** 20,
    ...QUICK_SINGLE_NODE,
    ...options.properties,
  };
  const file = join(folder, 'server.properties');
  writeFileSync(
    file,
    Object.entries(properties)
      .map(([name, value]) => `${name}=${value}\n`)
      .join(''),
  );

  const quiet = ['defaultLogLevel=warn', 'log.kafka.server.KafkaRaftServer=info'].map(
    (each) => `-Dorg.slf4j.simpleLogger.${each}`,
  );
  const jvm = ['-Xmx512m', '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', ...quiet, '-cp', classPath];
  await run(java, [...jvm, 'kafka.tools.StorageTool', 'format', '-t', clusterId, '-c', file, ...(options.format ?? [])]);

  let server: TestProcess;
  const revive = async () => {
    server = new TestProcess(java, [...jvm, 'kafka.Kafka', file]);
    await server.waitFor(/Kafka Server started/);
  };
  const kill = async () => void (await server.stop('SIGKILL'));
  await revive();
  return { address, kill, revive, stop: kill };
}

/** Three brokers with three copies of everything. The first is the only controller, so it must stay up. */
export async function startLocalCluster(install: KafkaInstall): Promise<Broker[]> {
  const cluster = { clusterId: newClusterId(), controller: await freeAddress() };
  const properties = { 'offsets.topic.replication.factor': 3, 'offsets.topic.num.partitions': 3 };
  return Promise.all([1, 2, 3].map((id) => startLocalBroker(install, { properties, node: { id, ...cluster } })));
}

async function startContainerBroker(): Promise<Broker> {
  const { GenericContainer, Wait } = await import('testcontainers');
  // The port is fixed so that it survives a restart.
  const port = await freePort();
  const variables = Object.entries({
    'process.roles': 'broker,controller',
    'node.id': 1,
    'controller.quorum.voters': '1@localhost:9093',
    'controller.listener.names': 'CONTROLLER',
    listeners: 'PLAINTEXT://:9092,INTERNAL://:9094,CONTROLLER://:9093',
    'advertised.listeners': `PLAINTEXT://127.0.0.1:${port},INTERNAL://localhost:9094`,
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT',
    'inter.broker.listener.name': 'INTERNAL',
    ...QUICK_SINGLE_NODE,
  }).map(([name, value]) => [`KAFKA_${name.toUpperCase().replaceAll('.', '_')}`, String(value)]);
  const container = await new GenericContainer('apache/kafka:4.1.0')
    .withEnvironment(Object.fromEntries(variables))
    .withExposedPorts({ container: 9092, host: port })
    .withWaitStrategy(Wait.forLogMessage(/Kafka Server started/))
    .start();
  return {
    address: `127.0.0.1:${port}`,
    kill: async () => void (await run('docker', ['kill', container.getId()])),
    revive: () => container.restart(),
    stop: async () => void (await container.stop()),
  };
}

/** A function that starts a broker, or undefined where there is neither Docker nor Java. */
export async function findBroker(): Promise<(() => Promise<Broker>) | undefined> {
  const hasDocker = await run('docker', ['info'], { timeout: 10_000 }).then(
    () => true,
    () => false,
  );
  if (hasDocker) return startContainerBroker;
  const install = await findLocalKafka();
  return install && (() => startLocalBroker(install));
}

/** Settings for topics and groups of their own on a broker that several tests share. */
export function kafkaSettings({ address }: Broker) {
  return { brokers: [address], prefix: `t${randomBytes(4).toString('hex')}.`, partitions: 4, sessionSeconds: 4 };
}
