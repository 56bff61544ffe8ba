import { DAY, type ServiceDate } from '#time';
import type { Day, ServiceCalendar } from './data.js';

const MILLISECONDS_PER_DAY = DAY * 1000;

export function dateOf(day: Day): ServiceDate {
  return new Date(day * MILLISECONDS_PER_DAY).toISOString().slice(0, 10).replaceAll('-', '');
}

/** Reads `20261215`, and `2026-12-15` as spreadsheets rewrite it. NaN for anything else, such as 30 February. */
export function dayOf(text: string): Day {
  const match = /^(\d{4})(?:(\d\d)(\d\d)|[-/.](\d\d?)[-/.](\d\d?)(?:[ T]00:00(?::00)?)?)$/.exec(text);
  if (!match) return NaN;
  const [year, month, day] = [Number(match[1]), Number(match[2] ?? match[4]) - 1, Number(match[3] ?? match[5])];
  const date = new Date(Date.UTC(year, month, day));
  return date.getUTCMonth() === month && date.getUTCFullYear() === year ? date.getTime() / MILLISECONDS_PER_DAY : NaN;
}

/** Data frames and spreadsheets take a date for a number, and write `20261215.0` or `2.0261215E+07`. Fewer digits may be rounded. */
const plainDigits = (text: string): string => text.replace(/^(\d{8})[.,]0+$|^(\d)[.,](\d{7})0*e\+?0?7$/i, '$1$2$3');

/** Reads a date as a table may have it. */
export function parseDay(text: string): Day {
  return dayOf(plainDigits(text));
}

/** Monday is 0. Day 0 was a Thursday. */
const weekdayOf = (day: Day): number => (((day + 3) % 7) + 7) % 7;

export function runsOn({ weeks, added, removed }: ServiceCalendar, day: Day): boolean {
  if (added.includes(day)) return true;
  return (
    weeks.some(([from, to, weekdays]) => from <= day && day <= to && weekdays & (1 << weekdayOf(day))) && !removed.includes(day)
  );
}

/** The first and last day on which any of the services runs; undefined if none ever does. */
export function spanOf(services: readonly ServiceCalendar[]): [Day, Day] | undefined {
  let [first, last] = [Infinity, -Infinity];
  for (const service of services) {
    for (const day of service.added) [first, last] = [Math.min(first, day), Math.max(last, day)];
    for (const [from, to, weekdays] of service.weeks) {
      if (weekdays === 0) continue;
      for (let day = from; day <= to && day < first; day++) if (runsOn(service, day)) first = day;
      for (let day = to; day >= from && day > last; day--) if (runsOn(service, day)) last = day;
    }
  }
  return first <= last ? [first, last] : undefined;
}
