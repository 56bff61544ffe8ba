import { kindOf, workloadDuring, type BusDay } from '#blocking';
import { groupsOf } from '#collections';
import type { LineReport } from '#events';
import type { RouteIndex, Run } from '#schedule';
import { MINUTE } from '#time';
import { counted } from '#wording';
import type { Response } from '../respond.js';
import type { Situation } from '../situation.js';
import { minutes, routeRefOf } from './wording.js';

/** The trips that make each hop. Unlike a stop, a hop belongs to one direction. */
function tripsByHop(runs: readonly Run[]): Map<string, number> {
  const trips = new Map<string, number>();
  for (const alike of groupsOf(runs, ({ pattern }) => pattern)) {
    for (const hop of hopsOf(alike[0])) trips.set(hop, (trips.get(hop) ?? 0) + alike.length);
  }
  return trips;
}

const hopsOf = ({ pattern: { stops } }: Run): string[] => stops.slice(1).map((stop, call) => `${stops[call]} ${stop}`);

function reportOf(
  { times: { timetable }, planned, terms }: Situation,
  { losses }: Response,
  days: readonly BusDay[],
  index: RouteIndex,
): LineReport[] {
  const window = { from: Math.max(planned.from, terms.now), until: planned.until };
  const counts = ({ pattern, start }: Run): boolean => pattern.route === index && start >= window.from && start < window.until;
  const usual = days.flatMap(({ vehicle }) => vehicle.trips.filter(counts));
  const missed = days.flatMap((day) => day.missed.filter(counts));
  if (usual.length === 0) return [];
  const [before, gone] = [usual, missed].map(tripsByHop);
  // The paper's extended trips make every call of the line, in the place of those that their buses miss.
  const [longest] = usual.toSorted((a, b) => b.pattern.stops.length - a.pattern.stops.length);
  const alongTheLine = days.flatMap(({ trips }) =>
    trips.filter(
      (trip) =>
        !trip.scheduled && counts(trip) && hopsOf(trip).filter((hop) => before.has(hop)).length > hopsOf(longest).length / 2,
    ),
  );
  const more = tripsByHop(alongTheLine);
  // A hop that a quarter of the others are busier than stands for the trunk.
  const [hop, length] = [...before].sort((a, b) => b[1] - a[1])[Math.floor(before.size / 4)];
  const left = Math.max(1, length - (gone.get(hop) ?? 0) + (more.get(hop) ?? 0));
  const [was, is] = [length, left].map((count) => (window.until - window.from) / MINUTE / count);
  const { name } = timetable.routes[index];
  const often = minutes(was) === minutes(is) ? '' : `, and runs every ${minutes(is)} on average instead of ${minutes(was)}`;
  const description =
    missed.length === 0
      ? `Line ${name} keeps all its trips.`
      : `Line ${name} misses ${missed.length} of its ${counted(usual.length, 'trip')}${often}.`;
  const busesLent = workloadDuring(timetable, missed, window).buses;
  return [
    {
      route: routeRefOf(timetable.routes[index]),
      headwayBeforeMinutes: was,
      headwayAfterMinutes: is,
      busesLent,
      loses: losses.get(index) ?? 0,
      description,
    },
  ];
}

/** Each line whose scheduled trips the plan changes, the one that lends most first. */
export function linesOf(situation: Situation, response: Response): LineReport[] {
  const changed = response.verdict.days.flatMap(({ trips, missed }) => [
    ...missed,
    ...trips.filter((trip) => trip.scheduled && kindOf(trip) !== 'scheduled'),
  ]);
  const routes = new Set(changed.filter(({ start }) => start >= situation.terms.now).map(({ pattern }) => pattern.route));
  const isOnOne = ({ pattern }: Run): boolean => routes.has(pattern.route);
  const days = response.verdict.days.filter(({ vehicle, trips }) => vehicle.trips.some(isOnOne) || trips.some(isOnOne));
  return [...routes].flatMap((route) => reportOf(situation, response, days, route)).sort((a, b) => b.busesLent - a.busesLent);
}
