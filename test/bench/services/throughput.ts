import { setTimeout as sleep } from 'node:timers/promises';
import { MEGABYTE } from '#files';
import { median, megabytes, whole, type Figure } from './figures.js';
import { until } from './processes.js';
import { logBytes, NETWORK, prepare, whileServing, type Bench, type Rig, type Running } from './rig.js';

const ENTITIES_PER_SECOND = 10_000;
const ENTITIES_PER_MESSAGE = 500;
const MESSAGES_PER_SECOND = ENTITIES_PER_SECOND / ENTITIES_PER_MESSAGE;
const CLOSURE_MOVES_AFTER_SECONDS = 10;
const BURST_MESSAGES = 200;

const entitiesRead = (running: Running): Promise<number> => running.metric('detector', 'stopgap_alert_entities_total');

/** Sends on a fixed schedule. Each second it notes how many entities are due and not yet read, so a slow write counts as lag. */
async function stream({ agency }: Rig, running: Running, seconds: number): Promise<{ lags: number[]; bytes: number }> {
  const { outsider } = running;
  const openedAt = outsider.clock.now();
  const startMs = performance.now();
  const messages = seconds * MESSAGES_PER_SECOND;
  const dueBy = (ms: number): number => Math.min(messages, Math.floor(((ms - startMs) / 1000) * MESSAGES_PER_SECOND) + 1);
  const measureLag = async (): Promise<number> => {
    const read = await entitiesRead(running);
    return dueBy(performance.now()) * ENTITIES_PER_MESSAGE - read;
  };
  const lags: Promise<number>[] = [];
  let bytes = 0;
  for (let index = 0; index < messages; index++) {
    const second = index / MESSAGES_PER_SECOND;
    if (Number.isInteger(second)) lags.push(measureLag());
    await sleep(Math.max(0, startMs + second * 1000 - performance.now()));
    const closure = agency.closure(Math.floor(second / CLOSURE_MOVES_AFTER_SECONDS), openedAt);
    const feed = agency.feed(outsider.clock.now(), ENTITIES_PER_MESSAGE, [closure]);
    await outsider.publish('alerts', NETWORK, feed);
    bytes += feed.length;
  }
  await until('every entity to be read', 300, async () => (await entitiesRead(running)) === messages * ENTITIES_PER_MESSAGE);
  return { lags: await Promise.all(lags), bytes };
}

/** Entities a second, when they are written as fast as the log takes them. */
async function burst({ agency }: Rig, running: Running): Promise<number> {
  const { outsider } = running;
  const entities = BURST_MESSAGES * ENTITIES_PER_MESSAGE;
  const total = (await entitiesRead(running)) + entities;
  const feeds = Array.from({ length: BURST_MESSAGES }, () => agency.feed(outsider.clock.now(), ENTITIES_PER_MESSAGE, []));
  const startMs = performance.now();
  for (const feed of feeds) await outsider.publish('alerts', NETWORK, feed);
  await until('the burst to be read', 300, async () => (await entitiesRead(running)) === total);
  return entities / ((performance.now() - startMs) / 1000);
}

/** Alerts that never repeat, among them a closure that keeps moving, so that the planner and the publisher work too. */
export async function measureThroughput(bench: Bench): Promise<Figure[]> {
  const rig = await prepare(bench, 1);
  return whileServing(rig, async (running) => {
    const { lags, bytes } = await stream(rig, running, bench.seconds);
    const onDisk = logBytes(rig.settings);
    const third = Math.ceil(lags.length / 3);
    const [early, late] = [lags.slice(0, third), lags.slice(-third)].map(median);
    const asTime = (entities: number): string => `${whole((1000 * entities) / ENTITIES_PER_SECOND)} ms`;
    const most = await burst(rig, running);
    const figures: Figure[] = [
      {
        name: `Lag at ${whole(ENTITIES_PER_SECOND)} alert entities a second for ${bench.seconds} s`,
        value: `${asTime(early)} in the first third, ${asTime(late)} in the last, ${asTime(Math.max(...lags))} at worst`,
        // A message or two are always on their way.
        isMet: late <= early + 2 * ENTITIES_PER_MESSAGE,
      },
      { name: 'Entities a second in a burst', value: whole(most), isMet: most >= ENTITIES_PER_SECOND },
    ];
    if (bench.broker) return figures;
    const value = `${megabytes(onDisk)} after ${megabytes(bytes)} of alerts`;
    const limit = rig.settings.service.maxTopicMegabytes * MEGABYTE;
    return [...figures, { name: `Embedded log, with ${megabytes(limit)} a topic`, value }];
  });
}
