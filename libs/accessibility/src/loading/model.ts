import type { Point } from '#geo';
import type { StopIndex } from '#schedule';
import type { EpochSeconds } from '#time';

/** Riders who travel together and are never split. */
export interface Party {
  readonly from: Point;
  readonly to: Point;
  readonly leave: EpochSeconds;
  readonly riders: number;
  /** The most room that it takes, where it is a sample that stands for the riders of several vehicles. */
  readonly mostPlaces?: number;
}

/** A ride on one vehicle: the run's position among those loaded, and the positions of two calls in its pattern. */
export interface Leg {
  readonly run: number;
  readonly board: number;
  readonly alight: number;
}

/** Every leg, in columns. Those of party p lie from `starts[p]` up to `starts[p + 1]`, in the order ridden. */
export interface Legs extends Readonly<Record<keyof Leg, Uint32Array>> {
  readonly starts: Uint32Array;
}

/** Parties on runs, each in turn on the quickest journey that has room for it. It holds none of the loader's memory. */
export interface Loading {
  /** By party, from leaving to arriving. A journey that would take over 3 hours counts as that long, and rides nothing. */
  readonly seconds: Int32Array;
  /** By party, what the journey would take if no vehicle were ever full. */
  readonly uncrowdedSeconds: Int32Array;
  readonly legs: Legs;
  /** Riders who arrive later for want of room, by the stop where they could not board on their quickest journey. */
  readonly leftBehind: ReadonlyMap<StopIndex, number>;

  /** Empty for a party that walks. */
  legsOf(party: number): Leg[];
  /** The places taken on each hop of the run at this position. Hop i leaves call i. */
  loadsOf(run: number): Float64Array;
}
