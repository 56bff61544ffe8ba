import { kindOf, workloadDuring } from '#blocking';
import type { LineReport } from '#events';
import type { RouteIndex, Run, StopIndex } from '#schedule';
import { MINUTE, type EpochSeconds } from '#time';
import { counted, entryOf } from '#values';
import type { Response } from '../respond.js';
import type { Situation } from '../situation.js';
import { minutes, routeRefOf } from './wording.js';

function departuresByStop(runs: readonly Run[]): Map<StopIndex, EpochSeconds[]> {
  const departures = new Map<StopIndex, EpochSeconds[]>();
  for (const { pattern, timing, start } of runs) {
    pattern.stops.slice(0, -1).forEach((stop, call) => entryOf(departures, stop, () => []).push(start + timing.departures[call]));
  }
  return departures;
}

function reportOf(
  { times: { timetable }, planned, terms }: Situation,
  { verdict, losses }: Response,
  index: RouteIndex,
): LineReport[] {
  const window = { from: Math.max(planned.from, terms.now), until: planned.until };
  const counts = ({ pattern, start }: Run): boolean => pattern.route === index && start >= window.from && start < window.until;
  const usual = verdict.days.flatMap(({ vehicle }) => vehicle.trips.filter(counts));
  const missed = verdict.days.flatMap((day) => day.missed.filter(counts));
  if (usual.length === 0) return [];
  const [before, gone] = [usual, missed].map(departuresByStop);
  // The paper's extended trips make every call of the line, in the place of those that their buses miss.
  const [longest] = usual.toSorted((a, b) => b.pattern.stops.length - a.pattern.stops.length);
  const alongTheLine = verdict.days.flatMap(({ trips }) =>
    trips.filter(
      (trip) =>
        !trip.scheduled &&
        counts(trip) &&
        trip.pattern.stops.filter((stop) => before.has(stop)).length > longest.pattern.stops.length / 2,
    ),
  );
  const more = departuresByStop(alongTheLine);
  // A stop that a quarter of the others are busier than stands for the trunk, and is not one that both directions share.
  const [stop, { length }] = [...before].sort((a, b) => b[1].length - a[1].length)[Math.floor(before.size / 4)];
  const left = Math.max(1, length - (gone.get(stop)?.length ?? 0) + (more.get(stop)?.length ?? 0));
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
  return [...routes].flatMap((route) => reportOf(situation, response, route)).sort((a, b) => b.busesLent - a.busesLent);
}
