import { entryOf } from '#collections';
import { metresBetween, pathMetres } from '#geo';
import { endOf, type Pattern, type Run, type Timetable } from '#schedule';
import { HOUR, type TimeWindow } from '#time';

export interface Workload {
  /** The mean number of buses that carry passengers. */
  readonly buses: number;
  readonly kmPerHour: number;
}

const lengths = new WeakMap<Pattern, number>();

/** Metres straight from stop to stop, so that scheduled and added kilometres compare whether or not the roads are known. */
export function lengthOf({ stops }: Timetable, pattern: Pattern): number {
  return entryOf(lengths, pattern, () => pathMetres(pattern.stops.map((stop) => stops[stop])));
}

export function windowOf(run: Run): TimeWindow {
  return { from: run.start, until: endOf(run) };
}

export function workloadDuring(timetable: Timetable, runs: readonly Run[], window: TimeWindow): Workload {
  let [seconds, metres] = [0, 0];
  for (const run of runs) {
    const inside = Math.min(endOf(run), window.until) - Math.max(run.start, window.from);
    if (inside <= 0) continue;
    seconds += inside;
    if (run.start >= window.from && endOf(run) < window.until) {
      metres += lengthOf(timetable, run.pattern);
      continue;
    }
    const { stops } = run.pattern;
    for (let i = 1; i < stops.length; i++) {
      const arrival = run.start + run.timing.arrivals[i];
      if (arrival >= window.from && arrival < window.until)
        metres += metresBetween(timetable.stops[stops[i - 1]], timetable.stops[stops[i]]);
    }
  }
  const length = window.until - window.from;
  return { buses: seconds / length, kmPerHour: (metres / 1000) * (HOUR / length) };
}
