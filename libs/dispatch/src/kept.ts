import type { BusChanges, NewTrip, RunRef } from '#events';
import type { ScheduledRun, Timetable } from '#schedule';
import type { EpochSeconds } from '#time';
import { asScheduled, type Working } from './working.js';

/** The part of an earlier plan that a new one leaves alone. */
export interface Kept {
  readonly workings: readonly Working[];
  /** The scheduled runs that it has cancelled, moved or replaced. */
  readonly settled: readonly ScheduledRun[];
}

export interface KeepRule {
  /** What has ended by this time is forgotten. */
  readonly forgetBefore: EpochSeconds;
  /** What leaves before this time stands. */
  readonly frozenUntil: EpochSeconds;
  /** Cancellations stand until this time, while their buses make their way back. */
  readonly cancelledUntil: EpochSeconds;
}

/** Undefined where a new timetable no longer has the trip's route or stops. */
function workingOf(timetable: Timetable, trip: NewTrip, scheduled?: ScheduledRun): Working | undefined {
  const route = timetable.findRoute(trip.feed, trip.routeId);
  const stops = trip.calls.flatMap(({ stopId }) => timetable.findStop(trip.feed, stopId)?.index ?? []);
  if (!route || stops.length < trip.calls.length) return undefined;
  const start = trip.calls[0].departure;
  const each = <T>(value: (call: NewTrip['calls'][number]) => T): T[] => trip.calls.map(value);
  return {
    pattern: { route: route.index, stops, canBoard: each((call) => !call.noPickup), canAlight: each((call) => !call.noDropOff) },
    timing: { arrivals: each((call) => call.arrival - start), departures: each((call) => call.departure - start) },
    start,
    scheduled,
    additionIds: trip.measureIds,
    published: trip,
  };
}

export function keptOf(timetable: Timetable, previous: BusChanges | undefined, rule: KeepRule): Kept {
  const [workings, settled]: [Working[], ScheduledRun[]] = [[], []];
  if (!previous) return { workings, settled };
  const find = (ref: RunRef): ScheduledRun | undefined => timetable.findRun(ref.feed, ref.tripId, ref.serviceDate, ref.startTime);
  const stands = (start: EpochSeconds, end: EpochSeconds): boolean => start < rule.frozenUntil && end >= rule.forgetBefore;
  const replaced = new Map(previous.cancelled.map((ref) => [ref.replacedBy, ref]));

  for (const trip of previous.added) {
    const ref = replaced.get(trip.id);
    if (!stands(Math.min(trip.calls[0].departure, ref?.start ?? Infinity), trip.calls[trip.calls.length - 1].arrival)) continue;
    const working = workingOf(timetable, trip, ref && find(ref));
    if (working) workings.push(working);
    if (working?.scheduled) settled.push(working.scheduled);
  }
  for (const ref of previous.retimed) {
    const run = stands(ref.start, ref.end + ref.delay) && find(ref);
    if (!run) continue;
    workings.push({ ...asScheduled(run), start: run.start + ref.delay });
    settled.push(run);
  }
  for (const ref of previous.cancelled) {
    const run = !ref.replacedBy && ref.start < rule.cancelledUntil && ref.end >= rule.forgetBefore && find(ref);
    if (run) settled.push(run);
  }
  return { workings, settled };
}
