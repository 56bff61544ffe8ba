import type { Station } from '../stations.js';
import type { Heading } from '../text/statements.js';
import { railIndexOf } from './rail-index.js';
import { advanceOf, stationsFor, type Line } from './text-extent.js';

/** The `direction_id` that a heading stands for, where the timetable shows it. */
export function findDirection({ compass, towards }: Heading, line: Line, near: readonly Station[]): 0 | 1 | undefined {
  const { timetable, routes, track } = line;
  const goals = towards ? stationsFor(towards, line) : [];
  const trips = routes.flatMap(({ index }) => railIndexOf(timetable).tripsOf.get(index) ?? []);
  const votes = new Set<0 | 1 | undefined>();
  for (const { pattern, directionId } of new Map(trips.map((trip) => [trip.pattern, trip])).values()) {
    const calls = track.callsOf(pattern);
    const here = calls.findIndex((station) => near.includes(station));
    const leads = compass
      ? advanceOf(compass, calls[0], calls.at(-1)!) > 0
      : calls.slice(Math.max(1, here)).some((station) => goals.includes(station));
    if (here >= 0 && leads) votes.add(directionId);
  }
  return votes.size === 1 ? [...votes][0] : undefined;
}
