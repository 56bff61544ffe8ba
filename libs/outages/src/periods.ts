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

/** Whether two lists of windows, each in order, overlap or touch. */
export function touch(a: readonly TimeWindow[], b: readonly TimeWindow[]): boolean {
  let [i, j] = [0, 0];
  while (i < a.length && j < b.length) {
    if (a[i].until < b[j].from) i++;
    else if (b[j].until < a[i].from) j++;
    else return true;
  }
  return false;
}

export function covers(outer: readonly TimeWindow[], inner: readonly TimeWindow[]): boolean {
  return inner.every(({ from, until }) => outer.some((window) => window.from <= from && until <= window.until));
}

export function lastsPast(outage: Pick<Outage, 'periods'>, now: EpochSeconds): boolean {
  return outage.periods.length === 0 || outage.periods.some(({ end = Infinity }) => end > now);
}
