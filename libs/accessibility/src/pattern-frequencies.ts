import { endOf, type Pattern, type Run, type Timing } from '#schedule';
import { HOUR, type TimeWindow } from '#time';
import type { PatternFrequency } from './model.js';

function shareInWindow(run: Run, window: TimeWindow): number {
  const end = endOf(run);
  if (end <= run.start) return run.start >= window.from && run.start < window.until ? 1 : 0;
  return Math.max(0, Math.min(end, window.until) - Math.max(run.start, window.from)) / (end - run.start);
}

function meanTiming(shares: ReadonlyMap<Timing, number>, total: number): Timing {
  const timings = [...shares];
  const [[first]] = timings;
  if (timings.length === 1) return first;
  const mean = (side: keyof Timing): number[] =>
    first[side].map((_, call) =>
      Math.round(timings.reduce((sum, [timing, share]) => sum + timing[side][call] * share, 0) / total),
    );
  return { arrivals: mean('arrivals'), departures: mean('departures') };
}

/** One for each pattern. A run counts by the share of its duration that lies in the window. */
export function frequenciesOf(runs: readonly Run[], window: TimeWindow): PatternFrequency[] {
  const hours = (window.until - window.from) / HOUR;
  if (!(hours > 0)) throw new RangeError('Patterns need a window that ends after it begins.');
  const byPattern = new Map<Pattern, Map<Timing, number>>();
  for (const run of runs) {
    const share = shareInWindow(run, window);
    if (share === 0) continue;
    const shares = byPattern.get(run.pattern) ?? new Map<Timing, number>();
    byPattern.set(run.pattern, shares.set(run.timing, (shares.get(run.timing) ?? 0) + share));
  }
  return [...byPattern].map(([pattern, shares]) => {
    const total = [...shares.values()].reduce((sum, share) => sum + share);
    return { pattern, timing: meanTiming(shares, total), perHour: total / hours };
  });
}
