import { addedStopsOf, encodePath, measureIdOf, pathThrough, type BusTrip, type Course } from '#blocking';
import type { Measure } from '#events';
import { pathMetres } from '#geo';
import { HOUR, MINUTE, type EpochSeconds } from '#time';
import { counted, listed } from '#wording';
import type { Response } from '../respond.js';
import type { Situation } from '../situation.js';
import { minutes, placeOf, routeRefOf } from './wording.js';

export interface ReportedMeasure {
  readonly course: Course;
  readonly report: Measure;
  /** Whether all of its way is on known roads. */
  readonly isOnRoads: boolean;
}

/** When a trip is on the added stretch in one direction: from its first call there to its last. */
function passageOf(
  { pattern, timing, start }: BusTrip,
  way: readonly number[],
): { from: EpochSeconds; until: EpochSeconds; metresShare: number }[] {
  const last = pattern.stops.findIndex((stop, i) => stop === way[way.length - 1] && pattern.stops[i - 1] === way[way.length - 2]);
  if (last < 0) return [];
  let first = last;
  while (first > 0 && pattern.stops[first - 1] === way[way.length - 2 - (last - first)]) first--;
  return [
    {
      from: start + timing.departures[first],
      until: start + timing.arrivals[last],
      metresShare: (last - first) / (way.length - 1),
    },
  ];
}

function reportOf(situation: Situation, { verdict }: Response, course: Course, wins: number): ReportedMeasure[] {
  const { times, planned, terms } = situation;
  const { routes, stops } = times.timetable;
  const id = measureIdOf(times.timetable, course);
  const isOwn = ({ measureIds, start }: BusTrip): boolean => measureIds.includes(id) && start >= terms.now;
  const days = verdict.days.filter(({ trips }) => trips.some(isOwn));
  const trips = days.flatMap((day) => day.trips.filter(isOwn));
  const ways = addedStopsOf(course);
  const passages = ways.map((way) => trips.flatMap((trip) => passageOf(trip, way)));
  const all = passages.flat();
  if (all.length === 0) return [];

  const [from, last] = [Math.min(...all.map((passage) => passage.from)), Math.max(...all.map((passage) => passage.from))];
  const headwayMinutes = (all.length > 2 ? (2 * (last - from)) / (all.length - 2) : planned.until - planned.from) / MINUTE || 1;
  const length = Math.max(planned.until, last) - Math.max(planned.from, terms.now);
  const metres = ways.reduce(
    (sum, way, i) =>
      sum + pathMetres(way.map((stop) => stops[stop])) * passages[i].reduce((count, { metresShare }) => count + metresShare, 0),
    0,
  );
  const paths = ways.map((way) => pathThrough(times, way));
  const [route, names] = [routes[course.route], ways[0].map((stop) => stops[stop].name)];
  const via = names.length > 2 ? ` via ${listed(names.slice(1, -1), 4)}` : '';
  const often = all.length > 2 ? `about every ${minutes(headwayMinutes)}` : 'once';
  const way = `from ${names[0]} to ${names[names.length - 1]}${via}, ${often}, with ${counted(days.length, 'bus', 'buses')}`;
  const isOnItsLine = times.timetable
    .patternsOf(course.route)
    .some((pattern) => ways[0].every((stop) => pattern.stops.includes(stop)));
  const action =
    course.kind === 'extension'
      ? `Extend line ${route.name}`
      : isOnItsLine
        ? `Add trips to line ${route.name}`
        : `Run a shuttle, signed as line ${route.name},`;
  const report = {
    id,
    kind: course.kind,
    route: routeRefOf(route),
    stops: ways[0].map((stop) => placeOf(stops[stop])),
    paths: paths.map(({ points }) => encodePath(points)),
    headwayMinutes,
    buses: all.reduce((sum, passage) => sum + passage.until - passage.from, 0) / length,
    kmPerHour: (metres / 1000) * (HOUR / length),
    wins,
    description: `${action} ${way}.`,
  };
  return [{ course, report, isOnRoads: paths.every(({ onRoads }) => onRoads) }];
}

/** Each extension and shuttle that has a trip still to come, the one that wins most first. Its figures come from those trips. */
export function measuresOf(situation: Situation, response: Response): ReportedMeasure[] {
  const byId = new Map([...response.courses].map((entry) => [measureIdOf(situation.network.timetable, entry[0]), entry]));
  return [...byId.values()]
    .flatMap(([course, wins]) => reportOf(situation, response, course, wins))
    .sort((a, b) => b.report.wins - a.report.wins);
}
