import { digest } from '#digest';
import type { ScheduledRun, Timetable, Trip } from '#schedule';
import type { Seconds, ServiceDate } from '#time';
import { originOf } from '../service-days.js';
import { callsOf, everyPosition, headsignAt, type AddedCall, type Equipment, type TripChange } from '../trip-change.js';

/** A trip to add to the tables. Its times count from the origin of the service day. */
export interface StaticTrip extends Equipment {
  readonly routeId: string;
  readonly headsign: string;
  readonly directionId?: 0 | 1;
  readonly shapeId?: string;
  /** The trip whose other columns it takes, such as `wheelchair_accessible`. */
  readonly basedOn?: string;
  readonly calls: readonly AddedCall[];
  /** For what is left of a frequency-based trip: the runs of `basedOn` that it leaves out. */
  readonly withoutStarts?: readonly Seconds[];
}

/**
 * One feed's changes as static GTFS can say them: a changed trip is taken off that date, and what runs in its place is a
 * trip of its own. Trips that are alike on several dates become one, so a closure of months adds little.
 */
export class Edits {
  /** The start times that are gone, by trip and date. */
  readonly removed = new Map<Trip, Map<ServiceDate, Set<Seconds>>>();
  /** Encoded polylines by shape id. */
  readonly shapes = new Map<string, string>();
  private readonly added = new Map<string, { trip: StaticTrip; dates: Set<ServiceDate> }>();
  /** The new trips that make the same calls at the same times of one date. Each is a vehicle, so each keeps a trip of its own. */
  private readonly alike = new Map<string, string[]>();

  constructor(
    private readonly timetable: Timetable,
    private readonly feed: string,
  ) {}

  apply(change: TripChange): void {
    if (change.feed !== this.feed) return;
    if (change.kind === 'added') {
      const { routeId, headsign, directionId, shapeId, serviceDate, calls } = change.trip;
      if (shapeId !== undefined && change.polyline !== undefined) this.shapes.set(shapeId, change.polyline);
      const { wheelchairAccessible, bikesAllowed } = change.trip;
      const basis = change.run ? { basedOn: change.run.trip.id } : { wheelchairAccessible, bikesAllowed };
      const trip = { routeId, headsign, directionId, shapeId, ...basis };
      const origin = originOf(this.timetable, this.feed, serviceDate);
      return this.add({ ...trip, calls: fromOrigin(calls, origin) }, serviceDate, change.trip.id);
    }
    const { run } = change;
    const dates = this.removed.get(run.trip) ?? new Map<ServiceDate, Set<Seconds>>();
    this.removed.set(run.trip, dates.set(run.serviceDate, (dates.get(run.serviceDate) ?? new Set<Seconds>()).add(run.startTime)));
    if (change.kind === 'shortened') this.add(this.copyOf(run, change.parts[0]), run.serviceDate);
    if (change.kind === 'retimed') this.add(this.copyOf(run, everyPosition(run), change.delay), run.serviceDate);
  }

  /** By trip id, once every change is applied. A frequency-based trip is off for the whole date, so its other runs come back here. */
  addedTrips(): ReadonlyMap<string, { readonly trip: StaticTrip; readonly dates: ReadonlySet<ServiceDate> }> {
    for (const [trip, dates] of this.removed) {
      for (const [date, gone] of dates) {
        const start = trip.startTimes.find((time) => !gone.has(time));
        const run = start === undefined ? undefined : this.timetable.findRun(this.feed, trip.id, date, start);
        if (run) this.add({ ...this.copyOf(run, everyPosition(run)), withoutStarts: [...gone].sort((a, b) => a - b) }, date);
      }
    }
    return this.added;
  }

  private copyOf(run: ScheduledRun, positions: readonly number[], delay: Seconds = 0): StaticTrip {
    return {
      routeId: this.timetable.routes[run.pattern.route].id,
      headsign: headsignAt(this.timetable, run, positions[positions.length - 1]),
      directionId: run.trip.directionId,
      shapeId: run.trip.shapeId,
      basedOn: run.trip.id,
      calls: fromOrigin(callsOf(this.timetable, run, positions, { delay, shortestHop: 0 }), run.start - run.startTime),
    };
  }

  private add(trip: StaticTrip, date: ServiceDate, source = ''): void {
    if (trip.calls.length < 2) return;
    const name = `stopgap-${digest(trip, 12)}`;
    const sources = this.alike.get(`${name} ${date}`) ?? [];
    if (!sources.includes(source)) sources.push(source);
    this.alike.set(`${name} ${date}`, sources);
    const place = sources.indexOf(source);
    const id = place === 0 ? name : `${name}-${place + 1}`;
    const known = this.added.get(id) ?? { trip, dates: new Set<ServiceDate>() };
    known.dates.add(date);
    this.added.set(id, known);
  }
}

function fromOrigin(calls: readonly AddedCall[], origin: number): AddedCall[] {
  return calls.map(({ stopId, arrival, departure, noPickup, noDropOff, pickupType, dropOffType, headsign }) => ({
    stopId,
    arrival: arrival - origin,
    departure: departure - origin,
    noPickup,
    noDropOff,
    pickupType,
    dropOffType,
    headsign,
  }));
}
