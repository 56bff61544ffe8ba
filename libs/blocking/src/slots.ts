import { MINUTE, type EpochSeconds } from '#time';
import type { Order } from './model.js';

/** A new trip keeps this share of a gap clear on either side, but need not keep more than some minutes. */
const CLEAR_SHARE = 1 / 3;
const CLEAR_ENOUGH = 4 * MINUTE;

/** The times at which a trip can leave without running nose to tail with one of some fixed orders. */
export class Slots {
  private readonly starts: readonly EpochSeconds[][];

  constructor(orders: readonly Order[]) {
    const trips = orders.flatMap((order) => order.trips).filter(({ firstCall }) => firstCall === 0);
    this.starts = [0, 1].map((way) =>
      trips
        .filter((trip) => trip.way === way)
        .map(({ start }) => start)
        .sort((a, b) => a - b),
    );
  }

  /** The first such time that is no sooner than this one. */
  from(way: 0 | 1, time: EpochSeconds): EpochSeconds {
    const starts = this.starts[way];
    for (let i = starts.findLastIndex((start) => start <= time); ; i++) {
      const [before, after] = [starts[i] ?? -Infinity, starts[i + 1] ?? Infinity];
      const clear = Math.min(CLEAR_ENOUGH, CLEAR_SHARE * (after - before));
      if (time <= after - clear) return Math.max(time, before + clear);
    }
  }
}
