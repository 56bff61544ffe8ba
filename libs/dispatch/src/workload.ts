import { endOf, type Run } from '#schedule';
import { HOUR, type TimeWindow } from '#time';
import type { Driving } from './driving.js';

export interface Workload {
  /** The mean number of buses that carry passengers. */
  readonly buses: number;
  readonly kmPerHour: number;
}

export function overlap(a: TimeWindow, b: TimeWindow): number {
  return Math.max(0, Math.min(a.until, b.until) - Math.max(a.from, b.from));
}

export function windowOf(run: Run): TimeWindow {
  return { from: run.start, until: endOf(run) };
}

export function workloadDuring(driving: Driving, runs: readonly Run[], window: TimeWindow): Workload {
  let [seconds, metres] = [0, 0];
  for (const run of runs) {
    const inside = overlap(windowOf(run), window);
    if (inside === 0) continue;
    seconds += inside;
    const { stops } = run.pattern;
    for (let i = 1; i < stops.length; i++) {
      const arrival = run.start + run.timing.arrivals[i];
      if (arrival >= window.from && arrival < window.until) metres += driving.straightMetres(stops[i - 1], stops[i]);
    }
  }
  const length = window.until - window.from;
  return { buses: seconds / length, kmPerHour: (metres / 1000) * (HOUR / length) };
}
