import type { RiderAlert } from '#realtime';
import type { Route, Stop, Timetable } from '#schedule';
import type { TimeWindow } from '#time';
import type { Text } from './wording.js';

/** An alert before it is put into words. */
export interface Draft extends Pick<RiderAlert, 'informedEntity' | 'effect' | 'severityLevel'> {
  readonly id: string;
  readonly feed: string;
  readonly windows: readonly TimeWindow[];
  readonly header: Text;
  readonly description: Text;
}

/** A selector for each platform at which one of the routes calls; in the stations that `wanted` accepts, where given. */
export function platformSelectors(
  timetable: Timetable,
  routes: readonly Route[],
  wanted: (station: Stop) => boolean = () => true,
): RiderAlert['informedEntity'] {
  return routes.flatMap((route) =>
    [...new Set(timetable.patternsOf(route.index).flatMap((pattern) => pattern.stops))]
      .map((index) => timetable.stops[index])
      .filter((stop) => wanted(timetable.stops[stop.station]))
      .map((stop) => ({ routeId: route.id, stopId: stop.id })),
  );
}
