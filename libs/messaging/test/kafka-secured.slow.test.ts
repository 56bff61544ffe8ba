import { execFile } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rootCertificates } from 'node:tls';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { KafkaTransport, Log } from '#messaging';
import { kafkaSchema } from '#settings';
import { findLocalKafka, startLocalBroker, type Broker } from '#testing/kafka';
import { freePort, scratchDir } from '#testing/processes';
import { follow, join as joinGroup, soon, text } from './contract.js';

const run = promisify(execFile);
const install = await findLocalKafka();
const password = 'test-password';

describe.skipIf(!install)('Kafka with TLS, SASL and access control', () => {
  const folder = scratchDir();
  const [keystore, ca] = [join(folder, 'broker.p12'), join(folder, 'ca.pem')];
  let broker: Broker;
  let secured: string;

  beforeAll(async () => {
    const keytool = join(dirname(install!.java), 'keytool');
    const store = ['-keystore', keystore, '-storepass', password, '-alias', 'broker'];
    await run(keytool, ['-genkeypair', ...store, '-keyalg', 'EC', '-dname', 'CN=localhost', '-ext', 'san=ip:127.0.0.1']);
    await run(keytool, ['-exportcert', ...store, '-file', ca]);
    writeFileSync(ca, new X509Certificate(readFileSync(ca)).toString());

    secured = `127.0.0.1:${await freePort()}`;
    const login = (mechanism: string, module: string) => ({
      [`listener.name.sasl_ssl.${mechanism}.sasl.jaas.config`]: `org.apache.kafka.common.security.${module};`,
    });
    broker = await startLocalBroker(install!, {
      listeners: [`SASL_SSL://${secured}`],
      format: ['256', '512'].flatMap((bits) => ['--add-scram', `SCRAM-SHA-${bits}=[name=stopgap,password=${password}]`]),
      properties: {
        'ssl.keystore.type': 'PKCS12',
        'ssl.keystore.location': keystore,
        'ssl.keystore.password': password,
        'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
        ...login('plain', `plain.PlainLoginModule required user_stopgap="${password}" user_guest="${password}"`),
        ...login('scram-sha-256', 'scram.ScramLoginModule required'),
        ...login('scram-sha-512', 'scram.ScramLoginModule required'),
        'authorizer.class.name': 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
        'super.users': 'User:ANONYMOUS;User:stopgap',
      },
    });
  });

  function open(overrides: object, warnings: string[] = []) {
    const logger = { debug() {}, warn: ({ cause }: { cause?: string }) => void warnings.push(cause ?? '') };
    const sasl = { mechanism: 'plain', username: 'stopgap', password };
    const log = new Log(
      new KafkaTransport(kafkaSchema.parse({ brokers: [secured], partitions: 2, tls: { ca }, sasl, ...overrides }), logger),
    );
    onTestFinished(() => log.close());
    return log;
  }

  it.each(['plain', 'scram-sha-256', 'scram-sha-512'])('writes and reads with %s', async (mechanism) => {
    const log = open({ sasl: { mechanism, username: 'stopgap', password } });
    await log.append('commands', [text('a', mechanism)]);
    const { reader, texts } = follow(log, 'commands');
    await reader.caughtUp();
    expect(texts().at(-1)).toBe(mechanism);
  });

  it.each([
    ['a wrong password', { sasl: { mechanism: 'plain', username: 'stopgap', password: 'mistyped' } }, /Check kafka.sasl/],
    ['an unknown certificate', { tls: true }, /certificate.*Check kafka.tls/],
    [
      'a user with no rights',
      { sasl: { mechanism: 'plain', username: 'guest', password } },
      /has no topic stopgap.alerts.*authoriz/i,
    ],
  ])('fails at once and says what to change, for %s', async (_, overrides, message) => {
    const log = open(overrides);
    const { failures } = follow(log, 'alerts');
    await expect(log.append('alerts', [text('a', '1')])).rejects.toThrow(message);
    await expect.poll(() => failures[0]?.message, soon).toMatch(message);
  });

  it('waits out a certificate that stops being trusted, and takes up the renewed file', async () => {
    const [trusted, warnings] = [join(folder, 'renewed.pem'), [] as string[]];
    copyFileSync(ca, trusted);
    const log = open({ tls: { ca: trusted } }, warnings);
    await log.append('commands', [text('a', 'before')]);

    writeFileSync(trusted, rootCertificates[0]);
    const { failures, texts } = follow(log, 'commands');
    await expect.poll(() => warnings.join(), soon).toMatch(/certificate/);
    copyFileSync(ca, trusted);
    await expect.poll(texts, soon).toContain('before');
    expect(failures).toEqual([]);
  });

  it("reads the gzip, snappy, lz4 and zstd batches and the transactions of Kafka's Java producer", async () => {
    const { reader, texts } = follow(open({}), 'alerts');
    await reader.caughtUp();
    const source = fileURLToPath(new URL('JavaProducer.java', import.meta.url));
    await run(install!.java, ['-XX:TieredStopAtLevel=1', '-cp', install!.classPath, source, broker.address, 'stopgap.alerts']);
    await expect.poll(() => texts().length, soon).toBe(5);
    await reader.caughtUp();
    expect(texts()).toEqual([...['gzip', 'snappy', 'lz4', 'zstd'].map((codec) => codec.repeat(1000)), 'transaction']);

    // The second member starts at the transaction's closing marker, which no handler ever sees.
    for (const expected of [true, false]) {
      const worker = joinGroup(open({}));
      await worker.member.caughtUp();
      await worker.member.stop();
      expect(worker.texts.includes('transaction')).toBe(expected);
    }
  });
});
