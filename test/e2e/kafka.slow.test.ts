import kafkajs from 'kafkajs';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { loadServices } from '#apps/cli';
import { isOptional, topicNames } from '#events';
import { settingsSchema } from '#settings';
import { System } from '#system';
import { alert, asProtobuf, feedOf } from '#testing/alerts';
import { decodeFeed, Deployment } from '#testing/deployment';
import { findBroker, kafkaSettings, type Broker } from '#testing/kafka';
import { scratchDir } from '#testing/processes';
import { generateTown, writeTown } from '#town';

const startBroker = await findBroker();

describe.skipIf(!startBroker)('the services on Kafka', () => {
  let broker: Broker;
  beforeAll(async () => void (broker = await startBroker!()));
  afterAll(() => broker?.stop());

  it('answer a protobuf alert with new bus trips on the topic and over HTTP, and empty the feed when it ends', async () => {
    const deployment = await Deployment.create({ broker });
    const { railRouteId } = deployment.town;
    const onTopic = () => deployment.events('trip-updates').map(decodeFeed).at(-1)?.entities;
    await deployment.startReady('detector', 'planner', 'publisher');

    const alertId = await deployment.sendAlert('a', [railRouteId]);
    const { entities } = await deployment.answer('a', alertId);
    const plan = deployment.planFor('a', alertId)!;
    const trips = entities.flatMap(({ tripUpdate }) => tripUpdate ?? []);
    const trains = trips.filter(({ trip }) => trip.routeId === railRouteId);
    expect(trains.map(({ trip }) => trip.scheduleRelationship)).toContain('CANCELED');
    expect(plan.measures).not.toEqual([]);
    for (const { route, stops } of plan.measures) {
      const newTrips = trips.filter(({ trip }) => trip.routeId === route.routeId && trip.scheduleRelationship === 'NEW');
      expect(newTrips.flatMap(({ stopTimeUpdate }) => stopTimeUpdate.map(({ stopId }) => stopId))).toContain(stops.at(-1)!.id);
    }
    await expect.poll(onTopic, { timeout: 60_000 }).toEqual(entities);

    await deployment.answer('a', await deployment.sendAlert('a', []));
    await expect.poll(async () => (await deployment.feed('a'))?.entities, { timeout: 60_000 }).toEqual([]);
    await expect.poll(onTopic, { timeout: 60_000 }).toEqual([]);
    expect(deployment.events('dead-letters')).toEqual([]);

    const codes = await Promise.all(['detector', 'planner', 'publisher'].map((name) => deployment.kill(name, 'SIGTERM')));
    expect(codes).toEqual([0, 0, 0]);
  }, 600_000);

  it('answer an alert where the optional topics are missing and cannot be created, and warn once of each', async () => {
    const kafka = { ...kafkaSettings(broker), createTopics: false };
    const namesOf = (topics) => topics.map((topic) => kafka.prefix + topic);
    const needed = namesOf(topicNames.filter((topic) => !isOptional(topic)));
    const admin = new kafkajs.Kafka({ brokers: kafka.brokers, logLevel: kafkajs.logLevel.NOTHING }).admin();
    await admin.connect();
    onTestFinished(() => admin.disconnect());
    await admin.createTopics({ topics: needed.map((topic) => ({ topic })), waitForLeaders: false });
    await expect.poll(() => admin.listTopics(), { timeout: 60_000 }).toEqual(expect.arrayContaining(needed));

    const { inputs, railRouteId } = await writeTown(generateTown({ scale: 0.3 }), scratchDir());
    const settings = settingsSchema.parse({
      kafka,
      networks: [{ id: 'a', inputs, planning: { threads: 1, search: { effort: 0.02 } } }],
      http: { publisher: { port: 0 }, console: { port: 0 } },
      clock: { start: '2026-09-15T08:00:00+02:00', speed: 0 },
      dataDir: scratchDir(),
    });
    const logs = [];
    const modules = await loadServices(['ingest', 'detector', 'planner', 'publisher', 'console']);
    const system = new System(modules, settings, { logTo: { write: (line) => logs.push(JSON.parse(line)) } });
    onTestFinished(() => system.stop());
    await system.start();
    const now = system.clock.now();
    await system.publish(
      'alerts',
      'a',
      asProtobuf(feedOf([alert([railRouteId], { periods: [[now, now + 3600]] })], { timestamp: now })),
    );
    await system.idle();

    const index = await (await fetch(`${system.urls.publisher}/feeds`)).json();
    expect(index.networks).toMatchObject([{ planId: expect.any(String) }]);
    const warnedOf = logs.filter(({ msg }) => msg.startsWith('Kafka has no topic')).map(({ topic }) => topic);
    expect(warnedOf.sort()).toEqual(namesOf(topicNames.filter(isOptional)).sort());
    expect(logs.filter(({ level }) => level === 'error')).toEqual([]);
  }, 600_000);
});
