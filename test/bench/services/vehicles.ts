import { setTimeout as sleep } from 'node:timers/promises';
import { pathMetres } from '#geo';
import { encodeEntity, encodeHeader, type FeedEntity } from '#realtime';
import { loadTimetable } from '#schedule';
import { SimulatedFleet, type Town, type TownLine } from '#town';
import { median, whole, type Figure } from './figures.js';
import { until } from './processes.js';
import { NETWORK, prepare, whileServing, type Bench, type Running } from './rig.js';

const VEHICLES = 2000;
const REPORT_EVERY_MS = 5000;
/** Single reports are sent in this many bursts a round. */
const BURSTS = 10;
/** More than a bus of the town drives in a minute, so that the fleet comes out large enough. */
const METRES_PER_MINUTE = 330;

/** Repeats the bus lines under other numbers until they need the whole fleet at rush hour. */
function withWholeFleet(town: Town): Town {
  const buses = town.lines.filter(({ mode }) => mode === 'bus');
  const needs = ({ courses, peakHeadway }: TownLine): number =>
    (2 * pathMetres(courses[0].shape)) / METRES_PER_MINUTE / peakHeadway;
  const times = Math.ceil(VEHICLES / buses.reduce((sum, line) => sum + needs(line), 0));
  const copies = Array.from({ length: times - 1 }, (_, copy) => buses.map((line) => ({ ...line, id: `${line.id}.${copy + 1}` })));
  return { ...town, lines: [...town.lines, ...copies.flat()] };
}

const positionsRead = (running: Running): Promise<number> => running.metric('detector', 'stopgap_vehicle_positions_total');

/** Gives, for each round, the milliseconds from when its last report was due to be sent until the detector had read it. */
async function stream(running: Running, fleet: SimulatedFleet, rounds: number, bursts: number): Promise<number[]> {
  const { outsider } = running;
  const send = (key: string, entities: readonly FeedEntity[]): Promise<void> =>
    outsider.publish('vehicles', key, Buffer.concat([encodeHeader(outsider.clock.now()), ...entities.map(encodeEntity)]));
  const [before, startMs] = [await positionsRead(running), performance.now()];
  const lags: Promise<number>[] = [];
  for (let round = 0; round < rounds; round++) {
    const reports = fleet.reportsAt(outsider.clock.now()).slice(0, VEHICLES);
    if (reports.length < VEHICLES) throw new Error(`The town has only ${reports.length} buses on the road`);
    const dueMs = (burst: number): number => startMs + (round + (burst + 1) / bursts) * REPORT_EVERY_MS;
    for (let burst = 0; burst < bursts; burst++) {
      await sleep(Math.max(0, dueMs(burst) - performance.now()));
      const some = reports.filter((_, position) => position % bursts === burst);
      await (bursts === 1 ? send(NETWORK, some) : Promise.all(some.map((report) => send(`${NETWORK}/${report.id}`, [report]))));
    }
    const isRead = async (): Promise<boolean> => (await positionsRead(running)) >= before + (round + 1) * VEHICLES;
    lags.push(until('the positions to be read', 300, isRead).then(() => performance.now() - dueMs(bursts - 1)));
  }
  return Promise.all(lags);
}

function lagFigure(form: string, lags: readonly number[]): Figure {
  const third = Math.ceil(lags.length / 3);
  const [early, late] = [lags.slice(0, third), lags.slice(-third)].map(median);
  return {
    name: `Lag with ${whole(VEHICLES)} vehicles every ${REPORT_EVERY_MS / 1000} s, ${form}`,
    value: `${whole(early)} ms in the first third, ${whole(late)} ms in the last, ${whole(Math.max(...lags))} ms at worst`,
    isMet: late <= early + REPORT_EVERY_MS / BURSTS && late < REPORT_EVERY_MS,
  };
}

/** A large fleet that follows a plan, so that the planner and the publisher hear of its buses too. */
export async function measureVehicles(bench: Bench): Promise<Figure[]> {
  const rig = await prepare(bench, 1, withWholeFleet);
  const [network] = rig.settings.networks;
  network.planning.search.effort = 0.01;
  const fleet = new SimulatedFleet(await loadTimetable(network.inputs.gtfs));
  return whileServing(rig, async (running) => {
    const { outsider } = running;
    const heard = { isPlanned: false, events: 0, bytes: 0, followed: 0 };
    outsider.observe('plans', ({ plan }) => {
      fleet.follow(plan);
      heard.isPlanned ||= plan?.stage === 'final';
    });
    outsider.observe('live-buses', ({ positions = [] }, { value }) =>
      Object.assign(heard, { events: heard.events + 1, bytes: value.length, followed: positions.length }),
    );
    const now = outsider.clock.now();
    await outsider.publish('alerts', NETWORK, rig.agency.feed(now, 1, [rig.agency.closure(0, now)]));
    await until('a plan', 300, () => heard.isPlanned);

    const rounds = Math.max(3, Math.round((bench.seconds * 1000) / REPORT_EVERY_MS));
    const cpuSeconds = (): Promise<number> => running.metric('detector', 'process_cpu_seconds_total');
    const figures: Figure[] = [];
    for (const [form, bursts] of [
      ['in one feed', 1],
      ['a message each', BURSTS],
    ] as const) {
      const cpuBefore = await cpuSeconds();
      figures.push(lagFigure(form, await stream(running, fleet, rounds, bursts)));
      const share = ((await cpuSeconds()) - cpuBefore) / ((rounds * REPORT_EVERY_MS) / 1000);
      figures.push({ name: `The detector's process meanwhile`, value: `${whole(100 * share)}% of a core` });
    }
    const value = `${heard.events} in ${(2 * rounds * REPORT_EVERY_MS) / 1000} s, of ${whole(heard.bytes / 1000)} kB, with ${heard.followed} ordered buses`;
    return [...figures, { name: 'Events on live-buses', value, isMet: heard.followed > 0 }];
  });
}
