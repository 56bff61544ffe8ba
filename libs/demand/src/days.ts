import { addDays, DAY, localDate, serviceDayOrigin, type EpochSeconds, type ServiceDate, type TimeWindow } from '#time';
import type { Period } from './model.js';

/** Values of `Period.days`. */
export const DAYS = { sunday: 0b0000001, weekdays: 0b0111110, saturday: 0b1000000, weekend: 0b1000001, all: 0b1111111 } as const;
export const ALL_DAY: Period = { start: 0, end: DAY, days: DAYS.all };
/** A period may end this many days after the start of its service day. */
export const LATEST_DAYS = 2;

export interface Day {
  readonly origin: EpochSeconds;
  /** Its one bit of `Period.days`. */
  readonly bit: number;
}

export function bitOfDate(date: ServiceDate): number {
  return 1 << new Date(Date.UTC(+date.slice(0, 4), +date.slice(4, 6) - 1, +date.slice(6, 8))).getUTCDay();
}

/** The service days whose periods may reach into the window, in order. */
export function daysAround({ from, until }: TimeWindow, zone: string): Day[] {
  const days: Day[] = [];
  const last = localDate(until, zone);
  for (let date = addDays(localDate(from, zone), 1 - LATEST_DAYS); date <= last; date = addDays(date, 1)) {
    days.push({ origin: serviceDayOrigin(date, zone), bit: bitOfDate(date) });
  }
  return days;
}

/** Each time that the period overlaps the window, whole. */
export function occurrencesOf({ start, end, days: bits }: Period, days: readonly Day[], window: TimeWindow): TimeWindow[] {
  return days
    .filter(({ origin, bit }) => bit & bits && origin + start < window.until && window.from < origin + end)
    .map(({ origin }) => ({ from: origin + start, until: origin + end }));
}
