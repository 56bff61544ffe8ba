/** Every service in one process, on a clock that moves an hour at a time. soak.ts starts it and reads its last line. */
import { setTimeout as sleep } from 'node:timers/promises';
import { loadServices } from '#apps/cli';
import { System } from '#system';
import { DAY, HOUR, ManualClock } from '#time';
import { logBytes, NETWORK, prepare, SERVICES, START, TRIP_UPDATES, type Bench } from './rig.js';
import type { SoakResult } from './soak.js';

/** In hours from 07:00. The first outlasts a plan and ends when its alert goes; the second ends at its stated time. */
const DAILY_OUTAGES = [
  { from: 0, until: 4, isEndStated: false },
  { from: 10, until: 12, isEndStated: true },
];

const bench = JSON.parse(process.argv[2]) as Bench;
const { settings, agency } = await prepare(bench, 0.3);
// Small enough for the alerts topic to fill within days.
Object.assign(settings.service, { maxTopicMegabytes: 1, logLevel: 'error' });
settings.networks[0].alerts.silentAfterSeconds = 2 * HOUR;
// A short search leaves the same things behind as a long one.
settings.networks[0].planning.search.effort = 0.01;

const clock = new ManualClock(Date.parse(START) / 1000);
const system = await new System(await loadServices(SERVICES), settings, { clock }).start();
const result = { heap: [] as number[], resident: [] as number[], log: [] as number[], outagesEnded: 0, plans: 0, failures: 0 };
system.observe('plans', ({ plan }) => plan?.stage === 'final' && result.plans++);
system.observe('notifications', ({ kind, severity }) => {
  if (kind === 'outage-ended') result.outagesEnded++;
  if (severity === 'error') result.failures++;
});

async function visit(url: string): Promise<void> {
  const response = await fetch(url, { headers: { connection: 'close' }, signal: AbortSignal.timeout(60_000) });
  await response.arrayBuffer();
  if (!response.ok) result.failures++;
}

async function liveThrough(day: number, hour: number): Promise<void> {
  const morning = Date.parse(START) / 1000 + day * DAY;
  const closures = DAILY_OUTAGES.flatMap(({ from, until, isEndStated }, index) => {
    if (hour < from || hour >= until) return [];
    return agency.closure(2 * day + index, morning + from * HOUR, isEndStated ? morning + until * HOUR : undefined);
  });
  clock.set(morning + hour * HOUR);
  await system.publish('alerts', NETWORK, agency.feed(clock.now(), 100, closures));
  await system.idle();
  await visit(`${system.urls.publisher}${TRIP_UPDATES}`);
  await visit(`${system.urls.console}/api/v1/networks/${NETWORK}`);
  await system.metrics.render();
}

/** Dead buffers are freed on another thread after a collection, and count until then. */
async function collectGarbage(): Promise<void> {
  globalThis.gc?.();
  await sleep(100);
  globalThis.gc?.();
}

for (let day = 0; day < bench.days; day++) {
  for (let hour = 0; hour < 24; hour++) await liveThrough(day, hour);
  await collectGarbage();
  const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
  result.heap.push(heapUsed + arrayBuffers);
  result.resident.push(rss);
  result.log.push(logBytes(settings));
  console.log(`Day ${day + 1} is over`);
}
await system.stop();
console.log(`Result ${JSON.stringify(result satisfies SoakResult)}`);
