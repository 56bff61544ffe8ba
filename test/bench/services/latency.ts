import { Agent, get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ServiceName } from '#events';
import { megabytes, quantile, whole, type Figure } from './figures.js';
import { until } from './processes.js';
import { NETWORK, prepare, SERVICES, TRIP_UPDATES, whileServing, type Bench, type Running } from './rig.js';

const TOWN_SCALE = 4;
const REQUESTS_PER_SECOND = 100;
const TARGET_MS = 50;

/** Gives the size of the body as it was sent. */
function download(url: string, agent: Agent, isGzipped: boolean): Promise<number> {
  const headers = isGzipped ? { 'accept-encoding': 'gzip' } : {};
  return new Promise((resolve, reject) => {
    const request = get(url, { agent, headers, timeout: 60_000 }, (response) => {
      let bytes = 0;
      response.on('data', (chunk: Buffer) => (bytes += chunk.length)).on('error', reject);
      response.on('end', () => (response.statusCode === 200 ? resolve(bytes) : reject(new Error(`${response.statusCode}`))));
    });
    request.on('error', reject).on('timeout', () => request.destroy(new Error('No answer')));
  });
}

async function memoryOf(running: Running, services: readonly ServiceName[], isShared: boolean): Promise<string> {
  const resident = async (name: ServiceName): Promise<string> =>
    megabytes(await running.metric(name, 'process_resident_memory_bytes'));
  if (isShared) return `${await resident(services[0])} in one process`;
  return (await Promise.all(services.map(async (name) => `${name} ${await resident(name)}`))).join(', ');
}

/**
 * Asks for the trip updates on a fixed schedule, half the time gzipped, and moves the closure whenever a plan is finished.
 * A request is timed from when it was due, so a stall counts against every request that it holds up.
 */
export async function measureLatency(bench: Bench): Promise<Figure[]> {
  const rig = await prepare(bench, TOWN_SCALE);
  return whileServing(rig, async (running) => {
    const { outsider, publisherUrl } = running;
    let [finished, isPlanning] = [0, false];
    // Decoding the plans here would stall the requests of this very process, so it follows the planner's status instead.
    outsider.observe('proposals', ({ status }) => {
      if (isPlanning && status === 'idle') finished++;
      isPlanning = status === 'planning';
    });
    let turns = 0;
    const moveClosure = (): Promise<void> => {
      const now = outsider.clock.now();
      return outsider.publish('alerts', NETWORK, rig.agency.feed(now, 50, [rig.agency.closure(turns++, now)]));
    };
    const agent = new Agent({ keepAlive: true, maxSockets: 32 });
    await moveClosure();
    await until('a plan to serve', 600, () => finished > 0);
    await download(publisherUrl + TRIP_UPDATES, agent, true);

    const times: number[] = [];
    const pending: Promise<unknown>[] = [];
    let [largest, failures] = [0, 0];
    const startMs = performance.now();
    for (let index = 0; index < bench.seconds * REQUESTS_PER_SECOND; index++) {
      const dueMs = startMs + (index * 1000) / REQUESTS_PER_SECOND;
      if (dueMs > performance.now()) await sleep(dueMs - performance.now());
      if (finished >= turns) pending.push(moveClosure());
      const counts = isPlanning;
      const note = (bytes: number): void => {
        largest = Math.max(largest, bytes);
        if (counts) times.push(performance.now() - dueMs);
      };
      pending.push(download(publisherUrl + TRIP_UPDATES, agent, index % 2 === 0).then(note, () => failures++));
    }
    await Promise.all(pending);
    agent.destroy();

    const [p50, p99, worst] = [0.5, 0.99, 1].map((share) => quantile(times, share));
    return [
      {
        name: `Feed requests at ${REQUESTS_PER_SECOND} a second while planning`,
        value: `p50 ${p50.toFixed(1)} ms, p99 ${p99.toFixed(1)} ms, worst ${whole(worst)} ms, ${failures} failed`,
        isMet: p99 < TARGET_MS && failures === 0,
      },
      {
        name: 'Behind that figure',
        value: `${whole(times.length)} requests, ${finished - 1} plans, a feed of up to ${whole(largest / 1024)} kB`,
      },
      { name: 'Resident memory after it', value: await memoryOf(running, SERVICES, !bench.broker) },
    ];
  });
}
