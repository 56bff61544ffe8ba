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

/** A pattern and how often it runs. Services of one route pool their frequency where they share a stretch. */
export interface Service {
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

/** Lines are told apart by identity: `remove` holds objects that the scenario was given. */
export interface LineChange {
  readonly remove?: readonly Line[];
  readonly add?: readonly Line[];
}

/** A set of lines with all its shortest times. It never changes, and holds memory until it is released. */
export interface Scenario {
  readonly lines: readonly Line[];
  readonly accessibility: TileValues;

  /** The exact result of a change, worked out from this scenario. */
  evaluate(change: LineChange): TileValues;
  /** `evaluate` for each of several changes, which is quicker than one at a time. */
  evaluateAll(changes: readonly LineChange[]): TileValues[];
  /** The result of a change, kept as a scenario to go on from. */
  apply(change: LineChange): Scenario;
  /** A quick lower bound on `evaluate({ add })`: journeys use one of the added lines, once. */
  screen(add: readonly Line[]): TileValues;
  /** `screen` for each of several candidates, shared among the threads. */
  screenAll(candidates: readonly (readonly Line[])[]): TileValues[];
  /**
   * For each route, how fast the sum over tiles of `weights[tile]` times accessibility falls as its waits grow: the loss if
   * every wait for that route rose by a small share, divided by that share. Riders keep their paths, so it overstates a large rise.
   */
  waitSensitivity(weights: TileValues): Map<RouteIndex, number>;
  /** Eq. 22 and the terms of Eq. 21: accessibility from each stop, leaving out the tile that it lies in. */
  fromStops(stops: readonly StopIndex[]): Float64Array;
  release(): void;
}
