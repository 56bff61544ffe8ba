import type { Point } from '#geo';
import type { EpochSeconds, Seconds, ServiceDate, TimeWindow } from '#time';

/** Positions in the timetable's lists. A plain number fits any of them, but one kind does not fit another. */
export type StopIndex = number & { readonly __index?: 'stop' };
export type RouteIndex = number & { readonly __index?: 'route' };

export interface Feed {
  /** The file's name without `.zip`. GTFS ids are unique within a feed only. */
  readonly name: string;
  readonly timeZone: string;
  readonly language?: string;
  /** The first and last date with service. */
  readonly firstDate: ServiceDate;
  readonly lastDate: ServiceDate;
}

export interface Stop extends Point {
  readonly index: StopIndex;
  readonly feed: string;
  readonly id: string;
  readonly name: string;
  /** True for `location_type` 0, the only kind that a trip may call at. */
  readonly boardable: boolean;
  /** The parent station, or the stop itself where it has none. `Timetable.stationOf` tells which stops are one station. */
  readonly station: StopIndex;
  /** Its own, or else its parent station's. Undefined where the feed does not say. */
  readonly wheelchairBoarding?: boolean;
  readonly platformCode?: string;
}

/** What riders know as one station. Its position is the middle of its stops. */
export interface Station extends Point {
  readonly name: string;
  /** The parent stations, or the stops that have none: a feed may have one for each direction or each line. */
  readonly stops: readonly Stop[];
}

/** `rail` takes in trams, metros, monorails and funiculars; `bus` takes in coaches and trolleybuses. */
export type Mode = 'rail' | 'bus' | 'other';

export interface Route {
  readonly index: RouteIndex;
  readonly feed: string;
  readonly id: string;
  readonly agencyId: string;
  /** Undefined where agency.txt has no name for `agencyId`. */
  readonly agencyName?: string;
  /** What riders call it: the short name, else the long name, else the id. */
  readonly name: string;
  readonly longName: string;
  readonly type: number;
  readonly mode: Mode;
  /** Six hexadecimal digits. */
  readonly colour?: string;
}

/** The calls of a trip. Trips of one route with equal calls share one object. */
export interface Pattern {
  readonly route: RouteIndex;
  readonly stops: readonly StopIndex[];
  readonly canBoard: readonly boolean[];
  readonly canAlight: readonly boolean[];
}

/** Seconds from the first departure, for each call of a pattern. Trips with equal times share one object. */
export interface Timing {
  readonly arrivals: readonly Seconds[];
  readonly departures: readonly Seconds[];
}

/** As in GTFS: 0 is regular, 1 is none, 2 is by phoning the agency, and 3 is by telling the driver. */
export type CallType = 0 | 1 | 2 | 3;

/** What riders are told of one call. Trips of one pattern may differ in it. */
export interface CallDetails {
  readonly pickupType: CallType;
  readonly dropOffType: CallType;
  /** The `stop_headsign`, which takes the place of the trip's at this call. */
  readonly headsign?: string;
}

export interface Trip {
  readonly feed: string;
  readonly id: string;
  readonly serviceId: string;
  readonly headsign: string;
  /** The `trip_short_name`, such as a train's number. */
  readonly shortName?: string;
  /** These three are undefined where the feed does not say. */
  readonly wheelchairAccessible?: boolean;
  readonly bikesAllowed?: boolean;
  readonly carsAllowed?: boolean;
  readonly directionId?: 0 | 1;
  readonly blockId?: string;
  readonly shapeId?: string;
  readonly pattern: Pattern;
  readonly timing: Timing;
  /** The `stop_sequence` of each call. */
  readonly sequences: readonly number[];
  /** One for each call. Trips with equal details share one list. */
  readonly callDetails: readonly CallDetails[];
  /** The first departure, from the origin of the service day. A frequency-based trip has one for each of its runs. */
  readonly startTimes: readonly Seconds[];
  /** Set for a trip in frequencies.txt: `exact` where `exact_times` is 1. */
  readonly frequency?: 'exact' | 'headway';
}

/** One vehicle's journey at one time, whether it is in the timetable or not. */
export interface Run {
  readonly pattern: Pattern;
  readonly timing: Timing;
  /** The departure from the first stop. */
  readonly start: EpochSeconds;
}

export interface ScheduledRun extends Run {
  readonly trip: Trip;
  readonly serviceDate: ServiceDate;
  /** `start`, counted from the origin of the service day. */
  readonly startTime: Seconds;
}

/** One or more GTFS feeds, read once and never changed. */
export interface Timetable {
  readonly feeds: readonly Feed[];
  /** Stops, platforms and stations; no entrances or other nodes. */
  readonly stops: readonly Stop[];
  readonly routes: readonly Route[];
  readonly trips: readonly Trip[];
  /** The first feed's zone, in which times are shown and read. */
  readonly timeZone: string;

  findStop(feed: string, id: string): Stop | undefined;
  findRoute(feed: string, id: string): Route | undefined;
  findTrip(feed: string, id: string): Trip | undefined;
  findShape(feed: string, id: string): Point[] | undefined;
  /** The same object for every stop, platform and parent of a station. An interchange may span feeds. */
  stationOf(stop: StopIndex): Station;
  patternsOf(route: RouteIndex): readonly Pattern[];
  /** The run that a GTFS-Realtime trip descriptor names. Only a frequency-based trip needs `startTime`. */
  findRun(feed: string, tripId: string, serviceDate: ServiceDate, startTime?: Seconds): ScheduledRun | undefined;
  /** Every run that is under way at some time in the window, ordered by start; of these routes alone, where given. */
  runsDuring(window: TimeWindow, routes?: ReadonlySet<RouteIndex>): ScheduledRun[];
}

export function endOf(run: Run): EpochSeconds {
  return run.start + run.timing.arrivals[run.timing.arrivals.length - 1];
}
