import { groupBy } from '#collections';
import { assignmentsOf, deviationsOf, missedIn, type Assignment } from '#dispatch';
import type { BlockTrip, BusChanges, NewTrip, Plan, RunRef } from '#events';
import type { Route, Timetable } from '#schedule';
import type { EpochSeconds, Seconds } from '#time';

export interface PrintedStop {
  readonly name: string;
  readonly time: EpochSeconds;
  /** The line does not call here on its timetable. */
  readonly isAdded: boolean;
}

/** One trip as a driver is told it. */
export interface PrintedTrip {
  readonly kind: BlockTrip['kind'] | 'cancelled';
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
  readonly stops: readonly PrintedStop[];
  readonly streets: readonly string[];
}

/** What is printed for one bus. */
export interface Sheet {
  readonly assignment: Assignment;
  readonly trips: readonly PrintedTrip[];
  /** The trips of its block that it does not make. */
  readonly missed: readonly PrintedTrip[];
}

/** The buses in the order in which they must be told, and the departures that no bus makes. */
export function sheetsOf(timetable: Timetable, { buses }: Plan): { sheets: Sheet[]; cancelled: PrintedTrip[] } {
  const writer = new TripWriter(timetable, buses);
  const gone = buses.cancelled.filter((run) => run.replacedBy === undefined).sort((a, b) => a.start - b.start);
  const sheets = assignmentsOf(buses).map((assignment) => ({
    assignment,
    trips: assignment.block.duties.map((trip) => (trip.kind === 'new' ? writer.added(trip) : writer.scheduled(trip))),
    missed: missedIn(assignment).map((run) => writer.cancelled(run)),
  }));
  const firstChange = ({ assignment }: Sheet): EpochSeconds => deviationsOf(assignment).at(0)?.actAt ?? Number.MAX_SAFE_INTEGER;
  return { sheets: sheets.sort((a, b) => firstChange(a) - firstChange(b)), cancelled: gone.map((run) => writer.cancelled(run)) };
}

/** Two feeds may use one trip id. The id of a new trip is unique in its plan. */
const departureKey = ({ feed, tripId, start }: BlockTrip | RunRef): string => `${start} ${feed}/${tripId}`;

/** The plan can be older than the timetable, so an id stands in for whatever the timetable no longer has. */
class TripWriter {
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

  scheduled(entry: BlockTrip): PrintedTrip {
    const printed = this.bare(entry);
    const trip = this.timetable.findTrip(entry.feed, entry.tripId);
    if (!trip) return printed;
    const stops = trip.pattern.stops.map((stop, position) => ({
      name: this.timetable.stops[stop].name,
      time: entry.start + trip.timing.departures[position],
      isAdded: false,
    }));
    const delay = this.delays.get(departureKey(entry)) ?? 0;
    return { ...printed, headsign: trip.headsign || printed.to, timetableBlock: trip.blockId, delay, stops };
  }

  added(entry: BlockTrip): PrintedTrip {
    const printed = this.bare(entry);
    const trip = this.newTrips.get(entry.tripId);
    if (!trip) return printed;
    const usualStops = this.usualStops(this.timetable.findRoute(trip.feed, trip.routeId));
    const replaces = this.replacedRuns.get(trip.id)?.map((run) => run.tripId) ?? [];
    return {
      ...printed,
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

  cancelled(run: RunRef): PrintedTrip {
    const stops = this.timetable.findTrip(run.feed, run.tripId)?.pattern.stops;
    const [fromStopId, toStopId] = [0, -1].map((end) => (stops ? this.timetable.stops[stops.at(end)!].id : ''));
    return { ...this.scheduled({ ...run, kind: 'scheduled', fromStopId, toStopId, deadhead: 0 }), kind: 'cancelled', stops: [] };
  }

  private bare({ kind, feed, routeId, tripId, start, end, deadhead, fromStopId, toStopId }: BlockTrip): PrintedTrip {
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
