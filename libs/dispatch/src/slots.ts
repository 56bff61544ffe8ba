import type { Run } from '#schedule';
import { HOUR, MINUTE, type EpochSeconds, type TimeWindow } from '#time';
import type { Driving } from './driving.js';
import { overlap } from './workload.js';

const SLOT = 15 * MINUTE;

/** Drivers' hours and kilometres are held to their limit as a mean over this many slots, since single trips make them uneven. */
export const SLOTS_AVERAGED = 8;

/** A span of time cut into quarters of an hour, for figures that change through the day. */
export class Slots {
  readonly count: number;
  private readonly first: number;

  constructor(range: TimeWindow) {
    this.first = Math.floor(range.from / SLOT);
    this.count = Math.ceil(range.until / SLOT) - this.first;
  }

  at(time: EpochSeconds): number {
    return Math.min(this.count - 1, Math.max(0, Math.floor(time / SLOT) - this.first));
  }

  window(slot: number, length = 1): TimeWindow {
    return { from: (this.first + slot) * SLOT, until: (this.first + slot + length) * SLOT };
  }

  /** The mean number of the windows that are open in each slot. */
  load(windows: readonly TimeWindow[]): Float64Array {
    const load = new Float64Array(this.count);
    for (const window of windows) {
      for (let slot = this.at(window.from); slot <= this.at(window.until); slot++)
        load[slot] += overlap(window, this.window(slot)) / SLOT;
    }
    return load;
  }

  kmPerHour(driving: Driving, runs: readonly Run[]): Float64Array {
    const load = new Float64Array(this.count);
    for (const { pattern, timing, start } of runs) {
      for (let i = 1; i < pattern.stops.length; i++) {
        const slot = Math.floor((start + timing.arrivals[i]) / SLOT) - this.first;
        if (slot >= 0 && slot < this.count)
          load[slot] += (driving.straightMetres(pattern.stops[i - 1], pattern.stops[i]) * HOUR) / SLOT / 1000;
      }
    }
    return load;
  }
}

export function minus(a: Float64Array, b: Float64Array): Float64Array {
  return a.map((value, i) => value - b[i]);
}

/** Each slot as the mean of the SLOTS_AVERAGED around it. */
export function smoothed(load: Float64Array): Float64Array {
  const half = SLOTS_AVERAGED / 2;
  return load.map((_, slot) => load.subarray(Math.max(0, slot - half), slot + half).reduce((a, b) => a + b, 0) / SLOTS_AVERAGED);
}

/** Each slot as the lower of the medians on either side of it, which leaves out what only comes with a start or an end. */
export function lasting(load: Float64Array): Float64Array {
  const median = (from: number, until: number): number => {
    const sorted = load.slice(Math.max(0, from), until).sort();
    return sorted[Math.floor((sorted.length - 1) / 2)];
  };
  return load.map((_, slot) =>
    Math.max(0, Math.min(median(slot - SLOTS_AVERAGED / 2, slot + 1), median(slot, slot + SLOTS_AVERAGED / 2 + 1))),
  );
}
