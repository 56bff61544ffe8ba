import type { Point } from '#geo';
import type { EpochSeconds, Seconds } from '#time';

/** Where journeys start or end. Its walks are remembered by identity, so pass the same object each time. */
export interface Endpoint extends Point {
  /** The longest walk to or from a stop. */
  readonly walkMetres: number;
}

export interface Departures {
  readonly from: Endpoint;
  /** Earliest first. */
  readonly times: readonly EpochSeconds[];
}

/** A journey to the target at a position in the list. */
export interface Trace {
  readonly from: Endpoint;
  readonly time: EpochSeconds;
  readonly target: number;
}

export interface Questions {
  readonly targets: readonly Endpoint[];
  readonly departures?: readonly Departures[];
  /** The longest walk straight to a target. The default is any. */
  readonly wholeWalkMetres?: number;
  readonly traces?: readonly Trace[];
  /** Hears how much later a traced journey would end without one of its priced runs, where that is later at all. */
  readonly onRegret?: (trace: number, run: number, seconds: Seconds) => void;
}

/** A row for each time of each of the departures in turn, and a column for each target. Rows are `stride` apart. */
export interface Arrivals {
  /** From the start of the survey's window. 65,535 is never. */
  readonly seconds: Uint16Array;
  readonly stride: number;
}
