import kafkajs from 'kafkajs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Deployment } from '#testing/deployment';
import { findLocalKafka, startLocalCluster } from '#testing/kafka';
import { keepFetching, stepsBack } from './checks.js';

const install = await findLocalKafka();

/** The number of copies and the `min.insync.replicas` of the plans topic. */
async function durabilityAt(address: string) {
  const admin = new kafkajs.Kafka({ brokers: [address], logLevel: kafkajs.logLevel.NOTHING }).admin();
  await admin.connect();
  onTestFinished(() => admin.disconnect());
  const { topics } = await admin.fetchTopicMetadata();
  const { name, partitions } = topics.find((topic) => topic.name.endsWith('.plans'))!;
  const resources = [{ type: kafkajs.ConfigResourceTypes.TOPIC, name, configNames: ['min.insync.replicas'] }];
  const described = await admin.describeConfigs({ resources, includeSynonyms: false });
  return [partitions[0].replicas.length, described.resources[0].configEntries[0].configValue];
}

describe.skipIf(!install)('on three brokers', { timeout: 600_000 }, () => {
  it('outages are answered while one broker is dead, and then while another is', async () => {
    const [first, ...others] = await startLocalCluster(install!);
    onTestFinished(async () => void (await Promise.all([first, ...others].map((broker) => broker.stop()))));
    const networks = ['a', 'c', 'd'];
    const deployment = await Deployment.create({ broker: first, networks });
    deployment.start('others', ['detector', 'planner']);
    deployment.start('publisher');
    const timestamps: number[] = [];
    keepFetching(deployment, 'a', ({ timestamp }) => timestamps.push(timestamp));
    const answerAll = (selectors: string[]) =>
      Promise.all(networks.map(async (id) => deployment.answer(id, await deployment.sendAlert(id, selectors))));
    const closeAll = async () => (await answerAll([deployment.town.railRouteId])).map(({ entities }) => entities);

    const expected = await closeAll();
    expect(await durabilityAt(first.address)).toEqual([3, '2']);
    await others[0].kill();
    await answerAll([]);
    await others[0].revive();
    await others[1].kill();
    await closeAll();
    for (const [index, id] of networks.entries())
      await expect.poll(async () => (await deployment.feed(id))?.entities, { timeout: 60_000 }).toEqual(expected[index]);
    expect(stepsBack(timestamps)).toEqual([]);
    expect(deployment.events('dead-letters')).toEqual([]);
  });
});
