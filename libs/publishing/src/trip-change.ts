import type { Call, NewTrip } from '#events';
import type { ScheduledRun, Timetable, Trip } from '#schedule';
import type { Seconds, TimeWindow } from '#time';

interface Change {
  readonly feed: string;
  /** The change is published while this overlaps the horizon. Changes that make sense only together share one span. */
  readonly span: TimeWindow;
}

export interface Cancelled extends Change {
  readonly kind: 'cancelled';
  readonly run: ScheduledRun;
  /** An added trip makes the same calls, so riders lose nothing. */
  readonly replaced: boolean;
}

export interface Shortened extends Change {
  readonly kind: 'shortened';
  readonly run: ScheduledRun;
  /** The positions at which each part calls. The first part keeps the trip's id; each other one is an added trip. */
  readonly parts: readonly (readonly number[])[];
}

export interface Retimed extends Change {
  readonly kind: 'retimed';
  readonly run: ScheduledRun;
  readonly delay: Seconds;
}

export interface Added extends Change {
  readonly kind: 'added';
  readonly trip: NewTrip;
  /** The path of `trip.shapeId`, where that shape is not in the timetable. */
  readonly polyline?: string;
  /** The scheduled trip that it replaces or continues. */
  readonly basedOn?: Trip;
}

/** One difference from the timetable, whatever the format that it goes out in. */
export type TripChange = Cancelled | Shortened | Retimed | Added;

export function unionOf(spans: readonly TimeWindow[]): TimeWindow {
  return spans.reduce((a, b) => ({ from: Math.min(a.from, b.from), until: Math.max(a.until, b.until) }));
}

/** Takes in the second of the last arrival. */
export function spanOfRun(run: ScheduledRun, delay: Seconds = 0): TimeWindow {
  return { from: run.start + delay, until: run.start + delay + run.timing.arrivals[run.timing.arrivals.length - 1] + 1 };
}

export function spanOfCalls(calls: readonly Call[]): TimeWindow {
  return { from: calls[0].departure, until: calls[calls.length - 1].arrival + 1 };
}

export function everyPosition(run: ScheduledRun): number[] {
  return run.pattern.stops.map((_, position) => position);
}

/**
 * A run's calls at these positions. A stop listed twice in a row becomes one call. Timetables in whole minutes give
 * successive stops the same time, which GTFS allows and GTFS-Realtime does not: the later one moves by `shortestHop`.
 */
export function callsOf(
  timetable: Timetable,
  run: ScheduledRun,
  positions: readonly number[],
  { delay = 0, shortestHop = 1 }: { delay?: Seconds; shortestHop?: Seconds } = {},
): (Call & { position: number })[] {
  const calls: (Call & { position: number })[] = [];
  for (const position of positions) {
    const stopId = timetable.stops[run.pattern.stops[position]].id;
    const previous = calls.at(-1);
    const arrival = Math.max(
      run.start + delay + run.timing.arrivals[position],
      previous ? previous.departure + shortestHop : -Infinity,
    );
    const departure = Math.max(run.start + delay + run.timing.departures[position], arrival);
    const noPickup = run.pattern.canBoard[position] ? undefined : true;
    const noDropOff = run.pattern.canAlight[position] ? undefined : true;
    if (previous?.stopId === stopId) {
      Object.assign(previous, { departure, noPickup: previous.noPickup && noPickup, noDropOff: previous.noDropOff && noDropOff });
    } else {
      calls.push({ position, stopId, arrival, departure, noPickup, noDropOff });
    }
  }
  return calls;
}

/** What the vehicle shows when it ends at this position. */
export function headsignAt(timetable: Timetable, run: ScheduledRun, position: number): string {
  const { stops } = run.pattern;
  const station = timetable.stops[timetable.stops[stops[position]].station];
  return (position === stops.length - 1 && run.trip.headsign) || station.name || station.id;
}
