import type { Outage, Period } from '#events';
import type { EpochSeconds, TimeWindow } from '#time';

/** In order, with those that touch or overlap joined and empty ones dropped. */
export function mergePeriods(periods: readonly Period[]): Period[] {
  const merged: { from: number; until: number }[] = [];
  const windows = periods.map(({ start, end }) => ({ from: start ?? -Infinity, until: end ?? Infinity }));
  for (const window of windows.filter(({ from, until }) => from < until).sort((a, b) => a.from - b.from || 0)) {
    const last = merged.at(-1);
    if (last && window.from <= last.until) last.until = Math.max(last.until, window.until);
    else merged.push(window);
  }
  return merged.map(({ from, until }) => ({ ...(from > -Infinity && { start: from }), ...(until < Infinity && { end: until }) }));
}

/** When an outage holds, in order. A missing start is `knownSince` where the outage has one; other missing bounds are infinite. */
export function windowsOf(outage: Pick<Outage, 'periods'> & { knownSince?: EpochSeconds }): TimeWindow[] {
  return mergePeriods(outage.periods.length > 0 ? outage.periods : [{}])
    .map(({ start, end }) => ({ from: start ?? outage.knownSince ?? -Infinity, until: end ?? Infinity }))
    .filter(({ from, until }) => from < until);
}
