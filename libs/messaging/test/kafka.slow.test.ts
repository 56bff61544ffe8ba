import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import kafkajs from 'kafkajs';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { KafkaTransport, Log } from '#messaging';
import { kafkaSchema } from '#settings';
import { findBroker, kafkaSettings, type Broker } from '#testing/kafka';
import { follow, itKeepsTheContract, join, RECORD_LIMIT, soon, text } from './contract.js';

const startBroker = await findBroker();

describe.skipIf(!startBroker)('Kafka', () => {
  let broker: Broker;
  beforeAll(async () => void (broker = await startBroker!()));
  afterAll(() => broker?.stop());

  function newStore(overrides = {}) {
    const settings = kafkaSchema.parse({ ...kafkaSettings(broker), maxMessageBytes: RECORD_LIMIT, ...overrides });
    const warnings: string[] = [];
    const open = () => {
      const log = new Log(new KafkaTransport(settings, { debug() {}, warn: (_, message) => warnings.push(message) }));
      onTestFinished(() => log.close());
      return log;
    };
    return { open, settings, warnings };
  }

  async function connectAdmin() {
    const admin = new kafkajs.Kafka({ brokers: [broker.address], logLevel: kafkajs.logLevel.NOTHING }).admin();
    await admin.connect();
    onTestFinished(() => admin.disconnect());
    return admin;
  }

  // This comes first: a broker takes longer to recover with each partition that it has.
  it('lets its networks go while the broker is down, then writes what waited and reads on without a repeat', async () => {
    const log = newStore().open();
    await log.append('alerts', [text('a', 'before')]);
    const [follower, worker] = [follow(log, 'alerts'), join(log)];
    await Promise.all([follower.reader.caughtUp(), worker.member.caughtUp()]);

    await broker.kill();
    const written = log.append('alerts', [text('a', 'during')]);
    await expect.poll(() => [worker.held.size, follower.reader.isConnected], soon).toEqual([0, false]);
    await broker.revive();
    await written;
    await Promise.all([follower.reader.caughtUp(), worker.member.caughtUp()]);
    expect([follower.texts(), worker.texts, worker.held.size]).toEqual([['before', 'during'], ['before', 'during'], 4]);
    expect([...follower.failures, ...worker.failures]).toEqual([]);
  });

  itKeepsTheContract(() => newStore().open);

  it('creates its topics under their names, with one number of partitions, and compacts the snapshots', async () => {
    const { open, settings } = newStore({ topics: { alerts: 'agency-alerts' } });
    await open().append('alerts', [text('a', '1')]);
    const admin = await connectAdmin();
    const names = ['agency-alerts', `${settings.prefix}plans`];
    const { topics } = await admin.fetchTopicMetadata({ topics: names });
    expect(topics.map(({ partitions }) => partitions.length)).toEqual([4, 4]);
    const resources = names.map((name) => ({ type: kafkajs.ConfigResourceTypes.TOPIC, name, configNames: ['cleanup.policy'] }));
    const described = await admin.describeConfigs({ resources, includeSynonyms: false });
    expect(described.resources.map(({ configEntries }) => configEntries[0].configValue)).toEqual(['delete', 'compact']);
  });

  it('names a missing topic that it may not create, and warns of one that is not compacted', async () => {
    const { open, settings, warnings } = newStore({ createTopics: false });
    const admin = await connectAdmin();
    await admin.createTopics({ topics: [{ topic: `${settings.prefix}plans` }], waitForLeaders: false });
    await expect.poll(() => admin.listTopics(), soon).toContain(`${settings.prefix}plans`);
    await expect(open().append('alerts', [text('a', '1')])).rejects.toThrow(`Kafka has no topic ${settings.prefix}alerts`);
    expect(warnings.join()).toContain('cleanup.policy=compact');
  });

  it('reads and writes without optional topics that it may not create, and warns once of each', async () => {
    const { open, settings, warnings } = newStore({ createTopics: false });
    const admin = await connectAdmin();
    await admin.createTopics({ topics: [{ topic: `${settings.prefix}alerts` }], waitForLeaders: false });
    await expect.poll(() => admin.listTopics(), soon).toContain(`${settings.prefix}alerts`);
    const [log, heard] = [open(), [] as string[]];
    await log.append('alerts', [text('a', '1')]);
    await log.read(['agency-updates', 'alerts'], ({ value }) => heard.push(String(value)));
    for (const value of ['2', '3']) await log.append('orders', [text('a', value)]);
    await log.read(['orders'], ({ value }) => heard.push(String(value)));
    expect(heard).toEqual(['1']);
    expect(warnings.map((warning) => /no topic (\S+),/.exec(warning)?.[1])).toEqual(
      ['agency-updates', 'orders'].map((topic) => settings.prefix + topic),
    );
  });

  it('finds an optional topic that exists, when it is the first that is asked for', async () => {
    const [{ open }, heard] = [newStore(), [] as string[]];
    await open().append('orders', [text('a', '1')]);
    await open().read(['orders'], ({ value }) => heard.push(String(value)));
    expect(heard).toEqual(['1']);
  });

  it("gets a feed past the broker's own limit, and leaves one that fits as it is", async () => {
    const { open, settings } = newStore({ maxMessageBytes: undefined });
    const [log, large, small] = [open(), randomBytes(3_000_000), randomBytes(900_000)];
    await log.append('trip-updates', [
      { key: 'a/large', value: large },
      { key: 'a/small', value: small },
    ]);
    const { reader, messages } = follow(log, 'trip-updates');
    await reader.caughtUp();
    expect(messages[0].value.equals(large)).toBe(true);

    const raw = new KafkaTransport(settings);
    onTestFinished(() => raw.close());
    const stored = new Map<string, Buffer | null>();
    const onRecords = async (records: readonly { key: string; value: Buffer | null }[]) => {
      for (const { key, value } of records) stored.set(key, value);
      return 0;
    };
    await raw.follow(['trip-updates'], { onRecords, onFailure() {} }).caughtUp();
    expect(stored.get('a/small')?.equals(small)).toBe(true);
  });

  it('reads the last large message whole after the broker has compacted the topic', async () => {
    const { open, settings } = newStore();
    const admin = await connectAdmin();
    const topic = `${settings.prefix}plans`;
    const eager = {
      'cleanup.policy': 'compact',
      'segment.ms': '50',
      'min.cleanable.dirty.ratio': '0',
      'delete.retention.ms': '0',
    };
    const configEntries = Object.entries(eager).map(([name, value]) => ({ name, value }));
    await admin.createTopics({ topics: [{ topic, configEntries }], waitForLeaders: false });
    const log = open();
    const values = [1, 2, 3].map(() => randomBytes(3 * RECORD_LIMIT));
    for (const value of values) await log.append('plans', [{ key: 'a', value }]);
    const remaining = async () => {
      await log.append('plans', [text('b', 'closes the segment')]);
      const found: number[] = [];
      await log.read(['plans'], ({ key, value }) => key === 'a' && found.push(values.findIndex((each) => each.equals(value))));
      return found;
    };
    await expect.poll(remaining, { ...soon, interval: 300 }).toEqual([2]);
  });

  it('keeps its place in the group through a handler that outlasts the session', async () => {
    const log = newStore({ sessionSeconds: 3 }).open();
    await log.append('alerts', [text('a', '1')]);
    const { member, texts, held } = join(log, () => sleep(4500));
    await member.caughtUp();
    expect([texts, held.size, await member.lag()]).toEqual([['1'], 4, 0]);
  });
});
