import type { Block, BusChanges, Duty, NewTrip, Plan, RunRef } from '#events';
import type { Route, Timetable } from '#schedule';
import type { EpochSeconds, Seconds } from '#time';
import { groupBy } from '#values';

export interface OrderStop {
  readonly name: string;
  readonly time: EpochSeconds;
  /** The line does not call here on its timetable. */
  readonly isAdded: boolean;
}

/** One trip as a driver is told it. */
export interface Order {
  readonly kind: Duty['kind'] | 'cancelled';
  readonly line: string;
  readonly tripId: string;
  readonly headsign: string;
  /** The `block_id` in the timetable of this trip, or of the one that it replaces. */
  readonly timetableBlock?: string;
  readonly replaces: readonly string[];
  readonly start: EpochSeconds;
  readonly end: EpochSeconds;
  readonly from: string;
  readonly to: string;
  readonly delay: Seconds;
  readonly deadhead: Seconds;
  readonly stops: readonly OrderStop[];
  readonly streets: readonly string[];
}

export interface BusOrders extends Pick<Block, 'id' | 'operator'> {
  /** The agency's name, where the timetable has one. */
  readonly operatorName: string;
  readonly isChanged: boolean;
  readonly orders: readonly Order[];
  /** The trips of its block that it does not make. */
  readonly missed: readonly Order[];
}

export interface DepotOrders {
  /** In the order in which they must be told. */
  readonly buses: readonly BusOrders[];
  /** Departures that no bus makes. */
  readonly cancelled: readonly Order[];
}

export function depotOrders(timetable: Timetable, { buses: changes }: Plan): DepotOrders {
  const writer = new OrderWriter(timetable, changes);
  const gone = changes.cancelled.filter((run) => run.replacedBy === undefined).sort((a, b) => a.start - b.start);
  const cancelled = gone.map((run) => writer.cancelled(run));
  const names = new Map(timetable.routes.map(({ feed, agencyId, agencyName }) => [`${feed}:${agencyId}`, agencyName]));
  const buses = changes.blocks.map(({ id, operator, duties, usual }) => {
    const isOwn = ({ feed, serviceDate, tripId, startTime }: RunRef): boolean =>
      feed === usual?.feed &&
      serviceDate === usual.serviceDate &&
      usual.trips.some((trip) => trip.tripId === tripId && trip.startTime === startTime);
    const missed = cancelled.filter((_, i) => isOwn(gone[i]));
    return {
      id,
      operator,
      operatorName: names.get(operator) ?? operator,
      isChanged: missed.length > 0 || duties.some((duty) => duty.kind !== 'scheduled'),
      orders: duties.map((duty) => (duty.kind === 'new' ? writer.added(duty) : writer.scheduled(duty))),
      missed,
    };
  });
  const firstChange = ({ orders, missed }: BusOrders): EpochSeconds =>
    Math.min(
      Number.MAX_SAFE_INTEGER,
      ...missed.map(({ start }) => start),
      ...orders.filter(({ kind }) => kind !== 'scheduled').map(({ start, deadhead }) => start - deadhead),
    );
  return { buses: buses.sort((a, b) => firstChange(a) - firstChange(b)), cancelled };
}

/** Two feeds may use one trip id. The id of a new trip is unique in its plan. */
const departureKey = ({ feed, tripId, start }: Duty | RunRef): string => `${start} ${feed}/${tripId}`;

/** The plan can be older than the timetable, so an id stands in for whatever the timetable no longer has. */
class OrderWriter {
  private readonly newTrips: ReadonlyMap<string, NewTrip>;
  private readonly replacedRuns: ReadonlyMap<string | undefined, RunRef[]>;
  private readonly delays: ReadonlyMap<string, Seconds>;
  private readonly stopsByRoute = new Map<Route, ReadonlySet<string>>();

  constructor(
    private readonly timetable: Timetable,
    private readonly changes: BusChanges,
  ) {
    this.newTrips = new Map(changes.added.map((trip) => [trip.id, trip]));
    this.replacedRuns = groupBy(changes.cancelled, (run) => run.replacedBy);
    this.delays = new Map(changes.retimed.map((run) => [departureKey({ ...run, start: run.start + run.delay }), run.delay]));
  }

  scheduled(duty: Duty): Order {
    const order = this.bare(duty);
    const trip = this.timetable.findTrip(duty.feed, duty.tripId);
    if (!trip) return order;
    const stops = trip.pattern.stops.map((stop, position) => ({
      name: this.timetable.stops[stop].name,
      time: duty.start + trip.timing.departures[position],
      isAdded: false,
    }));
    const delay = this.delays.get(departureKey(duty)) ?? 0;
    return { ...order, headsign: trip.headsign || order.to, timetableBlock: trip.blockId, delay, stops };
  }

  added(duty: Duty): Order {
    const order = this.bare(duty);
    const trip = this.newTrips.get(duty.tripId);
    if (!trip) return order;
    const usualStops = this.usualStops(this.timetable.findRoute(trip.feed, trip.routeId));
    const replaces = this.replacedRuns.get(trip.id)?.map((run) => run.tripId) ?? [];
    return {
      ...order,
      headsign: trip.headsign,
      timetableBlock: replaces.length > 0 ? this.timetable.findTrip(trip.feed, replaces[0])?.blockId : undefined,
      replaces,
      stops: trip.calls.map(({ stopId, departure }) => ({
        name: this.stopName(trip.feed, stopId),
        time: departure,
        isAdded: !usualStops.has(stopId),
      })),
      streets: this.changes.shapes.find(({ id }) => id === trip.shapeId)?.streets ?? [],
    };
  }

  cancelled(run: RunRef): Order {
    const stops = this.timetable.findTrip(run.feed, run.tripId)?.pattern.stops;
    const [fromStopId, toStopId] = [0, -1].map((end) => (stops ? this.timetable.stops[stops.at(end)!].id : ''));
    return { ...this.scheduled({ ...run, kind: 'scheduled', fromStopId, toStopId, deadhead: 0 }), kind: 'cancelled', stops: [] };
  }

  private bare({ kind, feed, routeId, tripId, start, end, deadhead, fromStopId, toStopId }: Duty): Order {
    const line = this.timetable.findRoute(feed, routeId)?.name ?? routeId;
    const [from, to] = [fromStopId, toStopId].map((id) => this.stopName(feed, id));
    return { kind, line, tripId, headsign: to, replaces: [], start, end, from, to, delay: 0, deadhead, stops: [], streets: [] };
  }

  private stopName(feed: string, id: string): string {
    return this.timetable.findStop(feed, id)?.name || id;
  }

  private usualStops(route: Route | undefined): ReadonlySet<string> {
    if (!route) return new Set();
    if (!this.stopsByRoute.has(route)) {
      const stops = this.timetable.patternsOf(route.index).flatMap((pattern) => pattern.stops);
      this.stopsByRoute.set(route, new Set(stops.map((stop) => this.timetable.stops[stop].id)));
    }
    return this.stopsByRoute.get(route)!;
  }
}

/** Times to the minute, quickly: Luxon is too slow for every stop of every bus. */
export function timeFormats(timeZone: string): Record<'date' | 'clock', (time: EpochSeconds) => string> {
  const format = new Intl.DateTimeFormat('sv-SE', { dateStyle: 'short', timeStyle: 'short', timeZone });
  const texts = new Map<number, string[]>();
  const partsOf = (time: EpochSeconds): string[] => {
    const minute = Math.floor(time / 60);
    if (!texts.has(minute)) texts.set(minute, format.format(minute * 60_000).split(' '));
    return texts.get(minute)!;
  };
  return { date: (time) => partsOf(time)[0], clock: (time) => partsOf(time)[1] };
}
