import type { Call, NewTrip } from '#events';
import type { ScheduledRun, Timetable, Trip } from '#schedule';
import { clockTime, type Seconds, type TimeWindow } from '#time';

export type Equipment = Pick<Trip, 'wheelchairAccessible' | 'bikesAllowed'>;

export interface AddedCall extends Call {
  /** Its position in the run that the trip replaces or continues. */
  readonly position?: number;
  /** GTFS's types for a call that must be asked for. `noPickup` and `noDropOff` outrank them. */
  readonly pickupType?: 2 | 3;
  readonly dropOffType?: 2 | 3;
  readonly headsign?: string;
}

/** A trip that is not in the timetable, with all that riders are told of one that is. */
export interface AddedTrip extends Omit<NewTrip, 'calls'>, Equipment {
  readonly calls: readonly AddedCall[];
  readonly shortName?: string;
}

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
  /** The id of that trip, where it is one of a plan. */
  readonly replacedBy?: string;
  /** That trip can go out under this run's id. */
  readonly keepsId?: boolean;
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
  readonly trip: AddedTrip;
  /** The path of `trip.shapeId`, where that shape is not in the timetable. */
  readonly polyline?: string;
  /** The scheduled run that it replaces or continues. */
  readonly run?: ScheduledRun;
  /** The vehicle of that run makes it. */
  readonly hasItsVehicle?: boolean;
  /** It can go out under that run's id. */
  readonly keepsId?: boolean;
  /** From the agency's feeds: how far behind its calls the bus is, and which bus. */
  readonly live?: { readonly delay: Seconds; readonly vehicle?: { readonly id: string; readonly label?: string } };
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

/** A stop's own headsign names where the run goes, so it is kept only by a trip that `endsAlike`. */
export function detailsAt(run: ScheduledRun, position: number, endsAlike: boolean): Omit<AddedCall, keyof Call> {
  const { pickupType, dropOffType, headsign } = run.trip.callDetails[position];
  const onRequest = (type: number): 2 | 3 | undefined => (type === 2 || type === 3 ? type : undefined);
  return {
    position,
    pickupType: onRequest(pickupType),
    dropOffType: onRequest(dropOffType),
    headsign: endsAlike ? headsign : undefined,
  };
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
): (AddedCall & { position: number })[] {
  const calls: (AddedCall & { position: number })[] = [];
  const endsAlike = positions.at(-1) === run.pattern.stops.length - 1;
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
      calls.push({ ...detailsAt(run, position, endsAlike), position, stopId, arrival, departure, noPickup, noDropOff });
    }
  }
  return calls;
}

/** What the vehicle shows when it ends at this position. */
export function headsignAt(timetable: Timetable, run: ScheduledRun, position: number): string {
  const { stops } = run.pattern;
  const stop = timetable.stops[stops[position]];
  return (position === stops.length - 1 && run.trip.headsign) || timetable.stationOf(stop.index).name || stop.id;
}

/** A run's calls at these positions, as a trip of its own. */
export function partOf(timetable: Timetable, run: ScheduledRun, positions: readonly number[], delay: Seconds = 0): AddedTrip {
  const { feed, id, sequences, directionId, shapeId, shortName, wheelchairAccessible, bikesAllowed } = run.trip;
  const last = positions[positions.length - 1];
  const isWhole = positions[0] === 0 && last === sequences.length - 1;
  const start = clockTime(run.startTime).replaceAll(':', '');
  return {
    id: `stopgap-${run.serviceDate}-${start}-${id}-from-${sequences[positions[0]]}`,
    ...{ feed, directionId, shortName, wheelchairAccessible, bikesAllowed },
    routeId: timetable.routes[run.pattern.route].id,
    serviceDate: run.serviceDate,
    headsign: headsignAt(timetable, run, last),
    calls: callsOf(timetable, run, positions, { delay }),
    measureIds: [],
    shapeId: isWhole && shapeId !== undefined && timetable.findShape(feed, shapeId) ? shapeId : undefined,
  };
}
