import { setTimeout as sleep } from 'node:timers/promises';
import { randomLcg } from 'd3-random';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { ServiceName } from '#events';
import { decodeFeed, Deployment } from '#testing/deployment';
import { findBroker, type Broker } from '#testing/kafka';
import { doubleBookings, keepFetching, stepsBack } from './checks.js';
import { answerOrders, orderFaults } from './orders.js';

const FAULTS = Number(process.env.FAULTS ?? 6);
const SEED = Number(process.env.SEED ?? 42);
const FAULTS_A_STEP = 3;
const STEPS = Math.ceil(FAULTS / FAULTS_A_STEP);
const TIMEOUT_MS = 600_000 + 60_000 * FAULTS;
const SERVICES: ServiceName[] = ['ingest', 'detector', 'planner', 'publisher', 'console'];
const soon = { timeout: 60_000, interval: 200 };

/** The whole line closes, part of it opens again, all is well, and the other end closes; then again. */
function selectorsAt(step: number, { town: { railRouteId, stations } }: Deployment): string[] {
  const section = (from: number, until: number) => stations.slice(from, until).map(({ id }) => `${railRouteId}/${id}`);
  return [[railRouteId], section(0, 3), [], section(2, 5)][step % 4];
}

/** What is served and what is on the board after each step, when nothing goes wrong. */
async function runWithoutFaults() {
  const deployment = await Deployment.create({ usesIngest: true });
  deployment.start('others', ['ingest', 'detector', 'planner']);
  deployment.start('publisher');
  const feeds = [];
  for (let step = 0; step < STEPS; step++) {
    const alertId = await deployment.sendAlert('a', selectorsAt(step, deployment));
    await deployment.answer('a', alertId);
    if (alertId) expect(deployment.planFor('a', alertId)?.buses.added).not.toEqual([]);
    const orders = await answerOrders(deployment, step, alertId);
    await deployment.answer('a', alertId);
    // Trains and buses reach the publisher on different topics.
    await sleep(500);
    feeds.push({ orders, ...(await deployment.contents('a')) });
  }
  await Promise.all([deployment.kill('others'), deployment.kill('publisher')]);
  return feeds;
}

/** Every target in a random order, again and again, so that even a short run hits each. */
function* shuffledForever<Target>(targets: Target[], random: () => number): Generator<Target, never> {
  for (;;) {
    const drawn = targets.map((target) => ({ target, rank: random() }));
    yield* drawn.sort((a, b) => a.rank - b.rank).map(({ target }) => target);
  }
}

const startBroker = await findBroker();
let expectedFeeds: Awaited<ReturnType<typeof runWithoutFaults>> | undefined;

describe.for(['the embedded log', 'Kafka'])('on %s', (transport) => {
  describe.skipIf(transport === 'Kafka' && !startBroker)('with separate processes', { timeout: TIMEOUT_MS }, () => {
    let broker: Broker | undefined;
    beforeAll(async () => void (broker = transport === 'Kafka' ? await startBroker!() : undefined));
    afterAll(() => broker?.stop());

    it(`${STEPS * FAULTS_A_STEP} faults (seed ${SEED}) during outages, and ${STEPS} during drivers' answers, leave the feeds and orders of a run with none`, async () => {
      expectedFeeds ??= await runWithoutFaults();
      const deployment = await Deployment.create({ broker, usesIngest: true });
      const random = randomLcg(SEED);
      const targets = shuffledForever([...SERVICES, broker ? 'broker' : 'planner'], random);
      const timestamps: number[] = [];
      keepFetching(deployment, 'a', ({ timestamp }) => timestamps.push(timestamp));
      await deployment.startReady(...SERVICES);
      const strike = async (target: string, withinMs: number) => {
        await sleep(random() * withinMs);
        await (target === 'broker' ? broker!.kill() : deployment.kill(target));
        await (target === 'broker' ? broker!.revive() : deployment.start(target));
      };

      for (const [step, { orders, ...expected }] of expectedFeeds.entries()) {
        const alertId = await deployment.sendAlert('a', selectorsAt(step, deployment));
        for (let fault = 0; fault < FAULTS_A_STEP; fault++) {
          await strike(targets.next().value, 1200);
        }
        await deployment.answer('a', alertId);
        const target = broker && step % 3 === 2 ? 'broker' : 'planner';
        expect(await answerOrders(deployment, step, alertId, () => strike(target, 300)), `step ${step}`).toEqual(orders);
        await expect.poll(() => deployment.contents('a'), { ...soon, message: `step ${step}` }).toEqual(expected);
      }

      const onTopic = () => deployment.events('trip-updates').map(decodeFeed);
      await expect.poll(() => onTopic().at(-1)?.entities, soon).toEqual(expectedFeeds.at(-1)?.tripUpdates);
      expect(deployment.events('plans').flatMap(({ plan }) => (plan ? doubleBookings(plan) : []))).toEqual([]);
      expect(orderFaults(deployment)).toEqual([]);
      expect(stepsBack(timestamps)).toEqual([]);
      expect(stepsBack(onTopic().map(({ timestamp }) => timestamp))).toEqual([]);
      expect(deployment.events('dead-letters')).toEqual([]);
      expect(deployment.events('notifications').filter(({ severity }) => severity === 'error')).toEqual([]);
    });

    it('killing one of two planners leaves all four networks answered', async () => {
      const networks = ['a', 'c', 'd', 'f'];
      const deployment = await Deployment.create({ broker, networks });
      for (const name of ['detector', 'publisher']) deployment.start(name);
      const planners = ['one', 'two'].map((name) => deployment.start(name, ['planner']));
      const held = (log: string) => log.split('Took on a network').length - log.split('Gave up a network').length;
      await deployment.until('each planner has two networks', () => planners.every(({ stdout }) => held(stdout) === 2));

      const alertIds = await Promise.all(networks.map((id) => deployment.sendAlert(id, [deployment.town.railRouteId])));
      await deployment.until('an outage is out', () => deployment.events('outages').some(({ outages }) => outages.length > 0));
      await deployment.kill('one');
      for (const [index, id] of networks.entries()) {
        const { entities } = await deployment.answer(id, alertIds[index]);
        expect(entities.map(({ tripUpdate }) => tripUpdate?.trip.scheduleRelationship)).toContain('NEW');
      }
      await expect.poll(() => held(planners[1].stdout), soon).toBe(4);
    });

    it('a write that lands after the outage has ended cancels no train again, and is written over', async () => {
      const deployment = await Deployment.create({ broker });
      await deployment.startReady('detector', 'publisher');
      const stored = deployment.records('outages');
      const cancellations = async () => (await deployment.feed('a'))?.entities.length;
      await deployment.sendAlert('a', [deployment.town.railRouteId]);
      await expect.poll(cancellations, soon).toBeGreaterThan(0);
      await deployment.sendAlert('a', []);
      await expect.poll(cancellations, soon).toBe(0);

      const outagesIn = ({ value }) => JSON.parse(value).outages.length;
      await expect.poll(() => stored.map(outagesIn).slice(-2), soon).toEqual([1, 0]);
      await deployment.storeAgain(stored.at(-2)!);
      await expect.poll(() => stored.map(outagesIn).slice(-4), soon).toEqual([1, 0, 1, 0]);
      expect(await cancellations()).toBe(0);
    });

    it('a restarted publisher serves nothing until it can serve the plan in force', async () => {
      const deployment = await Deployment.create({ broker });
      deployment.start('others', ['detector', 'planner']);
      deployment.start('publisher');
      const before = await deployment.answer('a', await deployment.sendAlert('a', [deployment.town.railRouteId]));
      await Promise.all([deployment.kill('others'), deployment.kill('publisher')]);

      const served: unknown[] = [];
      keepFetching(deployment, 'a', ({ entities }) => served.push(entities));
      deployment.start('publisher');
      await deployment.until('the publisher is ready', () => deployment.get('/readyz'));
      expect((await deployment.feed('a'))?.entities).toEqual(before.entities);
      await deployment.until('the feed has been fetched', () => served.length >= 2);
      for (const entities of served) expect(entities).toEqual(before.entities);
    });
  });
});
