import type { Loader, Party } from '#accessibility';
import type { Point } from '#geo';
import type { Place } from '#places';
import type { Route, RouteIndex, StopIndex, Timetable } from '#schedule';
import type { Seconds, TimeWindow } from '#time';

/** A time of day that comes round again. Times count from the start of a service day, as in GTFS. */
export interface Period {
  readonly start: Seconds;
  readonly end: Seconds;
  /** The days of the week that it holds on: bit 0 is Sunday. */
  readonly days: number;
}

/** Journeys in columns, which a table of a million rows needs. `from`, `to` and `period` are positions in the lists. */
export interface JourneyTable {
  readonly kind: 'journeys';
  /** The file's name. */
  readonly name: string;
  readonly places: readonly Point[];
  readonly periods: readonly Period[];
  readonly from: Uint32Array;
  readonly to: Uint32Array;
  readonly period: Uint32Array;
  readonly riders: Float64Array;
}

/** What boardings were counted: those at some stops, those of some routes, or those that are both. */
export interface Counter {
  readonly name: string;
  readonly stops?: readonly StopIndex[];
  readonly routes?: readonly RouteIndex[];
  /** Gates do not see those who change from one train to another. */
  readonly atGates: boolean;
}

export interface Count {
  readonly counter: Counter;
  readonly period: Period;
  readonly riders: number;
  /** What `riders` is a figure for. */
  readonly per: 'period' | 'hour' | 'departure';
}

export interface CountTable {
  readonly kind: 'counts';
  readonly name: string;
  readonly counts: readonly Count[];
}

/** What a user's file says of the riders. It is plain data. */
export type Riders = JourneyTable | CountTable;

export type DemandSource = Riders['kind'] | 'estimate';

export interface DemandRequest {
  readonly network: {
    readonly timetable: Timetable;
    readonly places: readonly Place[];
    /** `stops` where the stops stand in for opportunities, which then say nothing about riders. */
    readonly opportunityName: string;
    readonly riders?: Riders;
  };
  /** Estimated journeys have both ends in it. A table's journeys need only pass through. The default is everywhere. */
  readonly area?: { readonly centre: Point; readonly radiusMetres: number };
  /** When the parties leave. */
  readonly window: TimeWindow;
  readonly capacityOf: (route: Route) => number;
  /** Routes a sample of journeys on a normal day. It must know the stops of the area. */
  readonly loader: Pick<Loader, 'load'>;
  readonly mostParties: number;
  /** Where parties have to be large, those who ride these routes are kept small enough for a bus. */
  readonly closedRoutes?: ReadonlySet<RouteIndex>;
}

export interface Demand {
  /** In order of leaving. */
  readonly parties: readonly Party[];
  readonly source: DemandSource;
  /** Whole sentences on where the riders come from. */
  readonly description: string;
  readonly warnings: readonly string[];
}

/** Riders of one journey, who leave at different times within a window. */
export interface Flow {
  readonly from: Point;
  readonly to: Point;
  readonly during: TimeWindow;
  readonly riders: number;
  /** The capacity that parties of it must fit into, where its vehicles are known. */
  readonly smallestVehicle?: number;
  /** It rides a closed route, so a plan must fit it onto buses. */
  readonly isDisplaced?: boolean;
}
