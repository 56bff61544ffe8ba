import type { Point } from '#geo';
import type { Pattern, RouteIndex, StopIndex, Timing } from '#schedule';
import { HOUR, type Seconds } from '#time';

/** No journey on a timetable is followed for longer. */
export const LONGEST_JOURNEY: Seconds = 3 * HOUR;

export interface Walking {
  readonly metresPerSecond: number;
  /** The longest walk between a tile and a stop. Walking the whole way is always allowed. */
  readonly accessMetres: number;
  /** The longest walk between two stops. */
  readonly transferMetres: number;
  /** Added to each change of vehicle, also at one stop. */
  readonly changeSeconds: Seconds;
}

/** What stays the same whatever runs. */
export interface Geography {
  readonly tiles: readonly (Point & { readonly opportunities: number })[];
  /** The stops that any line or run may call at. Calls at other stops are passed through. */
  readonly stops: readonly (Point & { readonly index: StopIndex })[];
  readonly walking: Walking;
}

/** A pattern and how often it runs. Patterns of one route pool their frequency where they share a stretch. */
export interface PatternFrequency {
  readonly pattern: Pattern;
  readonly timing: Timing;
  readonly perHour: number;
}

/** One row of the headway graph: riders board after `waits[i]` at stop i and ride to any later stop that lets them off. */
export interface Line {
  readonly route: RouteIndex;
  readonly stops: readonly StopIndex[];
  /** Half the pooled headway; Infinity where nobody may board. */
  readonly waits: readonly Seconds[];
  readonly canAlight: readonly boolean[];
  readonly timing: Timing;
}

/** Eq. 1 for each tile, in opportunities per hour of travel. */
export type TileValues = Float64Array;

/** A set of lines. Its shortest times are worked out on first use, and hold memory until it is released. */
export interface Scenario {
  readonly lines: readonly Line[];
  readonly accessibility: TileValues;

  /** Eq. 22 and the terms of Eq. 21: accessibility from each stop, leaving out the tile that it lies in. */
  fromStops(stops: readonly StopIndex[]): Float64Array;
  release(): void;
}
