import type { Route, ScheduledRun, Stop, Timetable } from './model.js';

/** Equal for the routes that riders know as one line: a feed may have a route for each direction, branch or season. */
export function lineKey({ feed, agencyId, type, name }: Route): string {
  return `${feed}\n${agencyId}\n${type}\n${name}`;
}

/** Tells runs apart across calls to the timetable, which makes new objects each time. */
export function runKey(run: ScheduledRun): string {
  return `${run.trip.feed}\n${run.trip.id}\n${run.serviceDate}\n${run.startTime}`;
}

/** The stops at which some trip calls. */
export function servedStops(timetable: Timetable): Stop[] {
  const served = new Set<number>();
  for (const { index } of timetable.routes)
    for (const { stops } of timetable.patternsOf(index)) for (const stop of stops) served.add(stop);
  return timetable.stops.filter(({ index }) => served.has(index));
}
