import { groupsOf } from '#collections';
import type { ScheduledRun } from '#schedule';
import { firstStop, type Vehicle } from './model.js';

/** The trips that follow one another for a rider: those of one route from one stop, in order. */
export function seriesOf(vehicles: readonly Vehicle[]): ScheduledRun[][] {
  const byRoute = groupsOf(
    vehicles.flatMap(({ trips }) => trips),
    ({ pattern }) => pattern.route,
  );
  return byRoute.flatMap((runs) => groupsOf(runs, firstStop)).map((runs) => runs.sort((a, b) => a.start - b.start));
}
