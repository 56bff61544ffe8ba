import type { ReadReport } from '#files';
import type { CallType, Feed, Route } from './model.js';

/** Days since 1970-01-01. */
export type Day = number;

/** Lists of whole numbers, end to end. List `i` is `values[offsets[i]]` up to `values[offsets[i + 1]]`. */
export interface Lists {
  readonly offsets: Int32Array;
  readonly values: Int32Array;
}

/** Marks an absent position in a column of positions. */
export const NONE = -1;

/** The bits of a call in `FeedData.patterns`, under the stop's position. */
export const NO_PICKUP = 1;
export const NO_DROP_OFF = 2;
export const CALL_FLAG_BITS = 2;

/** A call in `FeedData.callDetails` is the position of its headsign, then two bits each of `pickup_type` and `drop_off_type`. */
export const CALL_TYPE_BITS = 4;
export const pickupTypeOf = (call: number): CallType => ((call >> 2) & 3) as CallType;
export const dropOffTypeOf = (call: number): CallType => (call & 3) as CallType;

/** What the values 0, 1 and 2 of a field such as `wheelchair_accessible` mean. */
export const ANSWERS = [undefined, true, false] as const;

/** Shapes are kept to seven decimals, about a centimetre. */
export const SHAPE_UNITS_PER_DEGREE = 1e7;

export const FREQUENCY_KINDS = [undefined, 'headway', 'exact'] as const;

export interface StopColumns {
  readonly ids: readonly string[];
  readonly names: readonly string[];
  readonly lats: Float64Array;
  readonly lons: Float64Array;
  readonly boardable: Uint8Array;
  readonly stations: Int32Array;
  /** Positions in `ANSWERS`. */
  readonly wheelchairBoarding: Uint8Array;
  readonly platformCodes: readonly string[];
}

export interface ServiceCalendar {
  readonly id: string;
  /** First day, last day, and a bit for each weekday from Monday. */
  readonly weeks: [from: Day, to: Day, weekdays: number][];
  readonly added: Day[];
  readonly removed: Day[];
}

/** One entry for each trip. But for `ids` and `directions`, and where noted, they hold positions in the lists of `FeedData`. */
export interface TripColumns {
  readonly ids: readonly string[];
  readonly services: Int32Array;
  readonly headsigns: Int32Array;
  readonly shortNames: Int32Array;
  readonly blocks: Int32Array;
  readonly shapes: Int32Array;
  readonly directions: Int32Array;
  readonly patterns: Int32Array;
  readonly timings: Int32Array;
  readonly sequences: Int32Array;
  readonly callDetails: Int32Array;
  /** These three hold positions in `ANSWERS`. */
  readonly wheelchairAccessible: Uint8Array;
  readonly bikesAllowed: Uint8Array;
  readonly carsAllowed: Uint8Array;
  /** Positions in `FREQUENCY_KINDS`. */
  readonly frequencies: Int32Array;
  readonly startTimes: Lists;
}

export type RouteData = Omit<Route, 'index' | 'feed'>;

/** One feed as flat, plain data: small in memory, and quick to store and read back. Positions count within the feed. */
export interface FeedData {
  readonly feed: Feed;
  readonly stops: StopColumns;
  readonly routes: readonly RouteData[];
  readonly services: readonly ServiceCalendar[];
  readonly trips: TripColumns;
  /** Headsigns, short names, block ids and shape ids. The first is blank. */
  readonly labels: readonly string[];
  /** The route, then each call. */
  readonly patterns: Lists;
  /** Each arrival, then each departure. */
  readonly timings: Lists;
  readonly sequences: Lists;
  readonly callDetails: Lists;
  readonly shapeIds: readonly string[];
  /** Latitude and longitude by turns. */
  readonly shapes: Lists;
  readonly report: ReadReport;
}

export function listAt({ offsets, values }: Lists, position: number): Int32Array {
  return values.subarray(offsets[position], offsets[position + 1]);
}
