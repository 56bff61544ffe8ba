import type { EpochSeconds, TimeWindow } from './units.js';

export function overlaps(a: TimeWindow, b: TimeWindow): boolean {
  return a.from < b.until && b.from < a.until;
}

/** The parts of the windows that fall inside the bounds. */
export function clip(windows: readonly TimeWindow[], from: EpochSeconds, until: EpochSeconds = Infinity): TimeWindow[] {
  return windows
    .map((window) => ({ from: Math.max(window.from, from), until: Math.min(window.until, until) }))
    .filter((window) => window.from < window.until);
}
