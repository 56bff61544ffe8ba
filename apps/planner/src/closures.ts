import { z } from 'zod';
import { digest } from '#digest';
import type { TrackedOutage } from '#events';
import { windowsOf } from '#outages';
import type { PlanningSettings } from '#settings';
import { clip, MINUTE, type EpochSeconds } from '#time';

/** What is closed, and when. `key` changes with anything about an outage that matters to a plan, but for its times. */
export const closureTimesSchema = z.object({
  key: z.string(),
  windows: z.array(z.object({ from: z.number(), until: z.number() })),
});
export type ClosureTimes = z.infer<typeof closureTimesSchema>;

/** An outage that calls for buses. */
export interface Need extends ClosureTimes {
  readonly outage: TrackedOutage;
}

/** Leaves out outages of unknown extent, and periods too short to be worth moving buses. */
export function needsOf(outages: readonly TrackedOutage[], { shortestOutageMinutes }: PlanningSettings): Need[] {
  return outages
    .filter(({ extent }) => extent !== 'unknown')
    .map((outage) => {
      const { id, feed, routeIds, extent, closedStations, cuts, directionId, trips } = outage;
      const windows = windowsOf(outage).filter(({ from, until }) => until - from >= shortestOutageMinutes * MINUTE);
      return { outage, windows, key: digest([id, feed, routeIds, extent, closedStations, cuts, directionId, trips], 16) };
    })
    .sort((a, b) => (a.key < b.key ? -1 : 1));
}

/** The closures that hold at some time between the bounds, with their windows cut to them. */
export function within<Closure extends ClosureTimes>(
  closures: readonly Closure[],
  from: EpochSeconds,
  until = Infinity,
): Closure[] {
  return closures
    .map((closure) => ({ ...closure, windows: clip(closure.windows, from, until) }))
    .filter(({ windows }) => windows.length > 0);
}

export function timesOf(closures: readonly ClosureTimes[]): ClosureTimes[] {
  return closures.map(({ key, windows }) => ({ key, windows }));
}

/** The first time from `now` on at which something is closed; infinite if there is none. */
export function nextClosedTime(closures: readonly ClosureTimes[], now: EpochSeconds): EpochSeconds {
  return Math.min(...within(closures, now).map(({ windows }) => windows[0].from));
}
