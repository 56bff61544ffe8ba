import { DateTime } from 'luxon';
import { HOUR, type EpochSeconds, type Seconds } from './units.js';

/** YYYYMMDD, as GTFS writes it. */
export type ServiceDate = string;

const DATE_FORMAT = 'yyyyMMdd';

function noonOf(date: ServiceDate, zone: string): DateTime {
  return DateTime.fromObject({ year: +date.slice(0, 4), month: +date.slice(4, 6), day: +date.slice(6, 8), hour: 12 }, { zone });
}

/** The instant that GTFS times count from: noon less twelve hours, which is not midnight when the clocks change. */
export function serviceDayOrigin(date: ServiceDate, zone: string): EpochSeconds {
  return noonOf(date, zone).toSeconds() - 12 * HOUR;
}

export function addDays(date: ServiceDate, days: number): ServiceDate {
  return noonOf(date, 'utc').plus({ days }).toFormat(DATE_FORMAT);
}

export function localDate(time: EpochSeconds, zone: string): ServiceDate {
  return formatLocal(time, zone, DATE_FORMAT);
}

/** `format` takes Luxon's tokens. */
export function formatLocal(time: EpochSeconds, zone: string, format = 'yyyy-MM-dd HH:mm'): string {
  return DateTime.fromSeconds(time, { zone, locale: 'en' }).toFormat(format);
}

/** Reads an ISO 8601 date and time; one with no offset is in `zone`. Anything else gives undefined. */
export function parseTime(text: string, zone: string): EpochSeconds | undefined {
  const iso = text.trim().replace(' ', 'T');
  const time = DateTime.fromISO(iso, { zone });
  return /^\d{4}-\d\d-\d\d/.test(iso) && time.isValid ? Math.floor(time.toSeconds()) : undefined;
}

/** HH:MM:SS, with hours past 23 left as they are. */
export function clockTime(seconds: Seconds): string {
  return [Math.floor(seconds / HOUR), Math.floor(seconds / 60) % 60, seconds % 60]
    .map((n) => String(n).padStart(2, '0'))
    .join(':');
}
