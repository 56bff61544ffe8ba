import type { NewTrip } from '#events';
import type { RunningTimes } from '#running-times';
import type { Timing } from '#schedule';
import { HOUR, type EpochSeconds, type Seconds } from '#time';
import { broken, type Check } from './submission.js';

/** The least of a running time that changes by the hour, over the hours from one time to another. */
export function leastBetween(from: EpochSeconds, until: EpochSeconds, secondsAt: (time: EpochSeconds) => Seconds): Seconds {
  let least = secondsAt(until);
  for (let time = from; time < until; time += HOUR) least = Math.min(least, secondsAt(time));
  return least;
}

/** `own` is the timing of the scheduled trip that it replaces, whose hops stand as they are. */
function faultOf(
  times: RunningTimes,
  { feed, routeId, calls }: NewTrip,
  own?: { start: EpochSeconds; timing: Timing },
): string | undefined {
  const { timetable } = times;
  if (timetable.findRoute(feed, routeId)?.mode !== 'bus') return 'is not on a bus line';
  const stops = calls.flatMap(({ stopId }) => timetable.findStop(feed, stopId) ?? []);
  if (stops.length < calls.length || stops.some(({ boardable }) => !boardable))
    return 'calls at a place that is not a stop of its feed';
  if (calls.length < 2) return 'goes nowhere';
  const isScheduled = (i: number): boolean =>
    own !== undefined && calls[i - 1].departure >= own.start && calls[i].arrival <= own.start + own.timing.arrivals.at(-1)!;
  const isTooFast = (i: number): boolean =>
    calls[i].arrival - calls[i - 1].departure <
    leastBetween(calls[0].departure - HOUR / 2, calls[i].arrival, (time) => times.hop(stops[i - 1].index, stops[i].index, time));
  const hop = calls.findIndex((_, i) => i > 0 && !isScheduled(i) && isTooFast(i));
  return hop < 0 ? undefined : `reaches ${stops[hop].name} sooner than a bus can`;
}

/** Each new trip calls at stops of its own feed, and allows each new hop its running time. */
export const tripsCanBeDriven: Check = ({ times, buses, from }) => {
  const replaced = new Map(buses.cancelled.map((ref) => [ref.replacedBy, ref]));
  return buses.added.flatMap((trip) => {
    const ref = replaced.get(trip.id);
    const own = ref && times.timetable.findRun(ref.feed, ref.tripId, ref.serviceDate, ref.startTime);
    const fault = trip.calls[0].departure >= from && faultOf(times, trip, own);
    return fault ? [broken(`Trip ${trip.id} ${fault}.`)] : [];
  });
};
