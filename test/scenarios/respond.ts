import { expect } from 'vitest';
import { planSchema } from '#events';
import { outageFromClosure, parseClosure } from '#outages';
import { Planner } from '#planning';
import { planningSchema } from '#settings';
import { at, during, near } from '#testing/timetable';
import { townNetwork } from '#testing/timetable-network';

export const MORNING = during('07:00', '12:00');

/** A rail line to the jobs at A. Bus 1 ends near its far end, and bus 2 runs empty through the fields. */
export const LINES = `
  rail R every 5: A 0, B 4, C 8, D 12
  bus 1 every 10: Z 0, Y 6, X 12
  bus 2 every 4: P 0, Q 10, S 20
`;
export const PLACES = { Z: near('D', 700, 'north'), P: near('A', 3000, 'north') };
export const JOBS = { A: 9000, B: 500, C: 500, D: 500, X: 200 };

/** Few enough for any bus, and quicker to load than an estimate. */
export const RIDERS = { 'D A 00:00 24:00': 400 };

export const town = (lines = LINES, options = {}) => townNetwork(lines, PLACES, { jobs: JOBS, riders: RIDERS, ...options });

/** The town with a second rail line, T, which runs south from A. */
export const twoLineTown = (lines = LINES) =>
  townNetwork(
    `${lines}\n rail T every 5: A 0, E 5, F 10`,
    { ...PLACES, E: near('A', 2500, 'south'), F: near('A', 5000, 'south') },
    { jobs: { ...JOBS, F: 800 }, riders: RIDERS },
  );

export function closed(network, closure, window = MORNING) {
  return outageFromClosure(network.timetable, parseClosure(network.timetable, closure), {
    start: window.from,
    end: window.until,
  });
}

export const plannerOf = (network, settings = {}) =>
  new Planner(
    network,
    planningSchema.parse({
      threads: 1,
      ...settings,

      search: { effort: 0.05, objective: 'restored', ...settings.search },
    }),
  );

export const EVE = at('2026-09-14 00:00');

/** Plans for outages that were known over a day ahead, unless the request says otherwise. */
export async function respond(network, outages, settings = {}, request = {}, hooks = {}) {
  const planner = plannerOf(network, settings);
  try {
    const { plan } = await planner.plan({ outages: [outages].flat(), window: MORNING, now: EVE, ...request }, hooks);
    expect(planSchema.parse(JSON.parse(JSON.stringify(plan)))).toEqual(plan);
    return plan;
  } finally {
    planner.close();
  }
}

/** "extend 1 from Z: D, C; shuttle: A, B; thin 2" */
export function inShort({ measures, lines }) {
  const names = (stops) => stops.map(({ name }) => name).join(', ');
  return [
    ...measures.map(({ kind, route, stops }) =>
      kind === 'shuttle' ? `shuttle: ${names(stops)}` : `extend ${route.name} from ${stops[0].name}: ${names(stops.slice(1))}`,
    ),
    ...lines.filter((line) => line.headwayAfterMinutes > line.headwayBeforeMinutes).map(({ route }) => `thin ${route.name}`),
  ].join('; ');
}

export const unmet = (plan) => plan.outcome.unmetLimits.map(({ limit }) => limit);

/** What differs from the timetable, with the time at which each change leaves. */
export const changesOf = ({ buses }) => [
  ...buses.added.map((trip) => ({ start: trip.calls[0].departure, text: `new ${trip.id}` })),
  ...buses.cancelled.map(({ start, tripId }) => ({ start, text: `cancel ${tripId}` })),
  ...buses.retimed.map(({ start, tripId, delay }) => ({ start, text: `delay ${tripId} ${delay}` })),
];

/** For each bus, what it is told to do that differs from its block, for trips that leave in a window. */
export function ordersOf({ buses }, { from = 0, until = Infinity } = {}) {
  const isDue = ({ start }) => start >= from && start < until;
  const orders = buses.blocks.map(({ id, duties, usual }) => {
    const missed = buses.cancelled.filter(({ tripId }) => usual.trips.some((trip) => trip.tripId === tripId));
    const changed = [...duties.filter(({ kind }) => kind !== 'scheduled'), ...missed].filter(isDue);
    return [id, changed.map(({ tripId, start }) => `${tripId} ${start}`).join()] as const;
  });
  return new Map(orders.filter(([, order]) => order));
}

/** The buses that must be called to get from one plan to the next. */
export function called(before, after, window) {
  const [old, fresh] = [before, after].map((plan) => ordersOf(plan, window));
  return [...new Set([...old.keys(), ...fresh.keys()])].filter((bus) => old.get(bus) !== fresh.get(bus)).sort();
}

export const busesOn = ({ buses }, measureId) =>
  buses.blocks
    .filter(({ duties }) =>
      duties.some(({ tripId }) => buses.added.find(({ id }) => id === tripId)?.measureIds.includes(measureId)),
    )
    .map(({ id }) => id);
