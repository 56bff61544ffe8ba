import type { EndedOutage, Outage } from '#events';
import { railChanges, type RailChange } from '#outages';
import { runKey, type Timetable } from '#schedule';
import type { EpochSeconds, TimeWindow } from '#time';
import { partOf, spanOfCalls, spanOfRun, unionOf, type TripChange } from './trip-change.js';

/** The trains that the outages change, of those under way at some time in the window. */
export function changedTrains(
  timetable: Timetable,
  outages: readonly Outage[],
  window: TimeWindow,
  ended: readonly EndedOutage[] = [],
): RailChange[] {
  const byRun = new Map(railChanges(timetable, outages, window).map((change) => [runKey(change.run), change]));
  for (const change of lostTrains(timetable, outages, window, ended)) byRun.set(runKey(change.run), change);
  return [...byRun]
    .sort(([aKey, a], [bKey, b]) => a.run.start - b.run.start || (aKey < bKey ? -1 : 1))
    .map(([, change]) => change);
}

/**
 * Trains that had already been stopped when their outage ended. No vehicle is where the timetable would put them, so they
 * keep their change to the end of their run. Each train is judged with every outage that was in force when it was stopped.
 */
function lostTrains(
  timetable: Timetable,
  outages: readonly Outage[],
  window: TimeWindow,
  ended: readonly EndedOutage[],
): RailChange[] {
  const latestFirst = [...new Set(ended.map((outage) => outage.endedAt))].sort((a, b) => b - a);
  return latestFirst.flatMap((endedAt) => {
    const inForce = [...outages, ...ended.filter((outage) => outage.endedAt >= endedAt)];
    const justEnded = new Set(ended.filter((outage) => outage.endedAt === endedAt).map((outage) => outage.id));
    return railChanges(timetable, inForce, { from: window.from, until: Math.max(endedAt, window.from + 1) }).filter(
      (change) => change.outageIds.some((id) => justEnded.has(id)) && stoppedAt(change) < endedAt,
    );
  });
}

/** When the train first fails to leave a stop. Passing through a closed station does not stop it. */
function stoppedAt({ run, parts }: RailChange): EpochSeconds {
  if (parts.length === 0 || parts[0][0] > 0) return run.start;
  const last = parts[0][parts[0].length - 1];
  return last === run.pattern.stops.length - 1 ? Infinity : run.start + run.timing.departures[last];
}

export function changesOfTrain(timetable: Timetable, { run, parts }: Omit<RailChange, 'outageIds'>): TripChange[] {
  const { feed } = run.trip;
  if (parts.length === 0) return [{ kind: 'cancelled', feed, span: spanOfRun(run), run, replaced: false }];
  const farParts = parts.slice(1).map((part) => partOf(timetable, run, part));
  const trips = farParts.filter((trip) => trip.calls.length >= 2);
  const span = unionOf([spanOfRun(run), ...trips.map((trip) => spanOfCalls(trip.calls))]);
  return [
    { kind: 'shortened', feed, span, run, parts },
    ...trips.map((trip): TripChange => ({ kind: 'added', feed, span, trip, run })),
  ];
}
