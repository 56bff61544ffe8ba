import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { decodeFeed, Deployment } from '#testing/deployment';
import { findBroker, type Broker } from '#testing/kafka';

const startBroker = await findBroker();

describe.skipIf(!startBroker)('the detector, the planner and the publisher as processes on Kafka', () => {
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
});
