import { InputError } from '#files';
import { localDate, type ServiceDate, type TimeWindow } from '#time';
import type { Feed, Timetable } from './model.js';

const hyphenated = (date: ServiceDate): string => `${date.slice(0, 4)}-${date.slice(4, 6)}-${date.slice(6)}`;

/** For example `2026-12-01 to 2026-12-31`. */
export function describeDates({ firstDate, lastDate }: Feed): string {
  return firstDate === lastDate ? `${hyphenated(firstDate)} alone` : `${hyphenated(firstDate)} to ${hyphenated(lastDate)}`;
}

/** The feeds whose calendars end before the window or start after it. Runs past the last midnight still count. */
export function feedsOutOfDate(timetable: Timetable, window: TimeWindow): Feed[] {
  return timetable.feeds.filter((feed) => {
    const [from, until] = [window.from, Math.max(window.from, window.until - 1)];
    if (until !== Infinity && localDate(until, feed.timeZone) < feed.firstDate) return true;
    if (from === -Infinity || localDate(from, feed.timeZone) <= feed.lastDate) return false;
    const routes = new Set(timetable.routes.filter((route) => route.feed === feed.name).map((route) => route.index));
    return timetable.runsDuring({ from, until: until + 1 }, routes).length === 0;
  });
}

/** Throws an InputError that names the dates covered, if the window lies outside the calendar of every feed. */
export function requireCalendar(timetable: Timetable, window: TimeWindow): void {
  if (feedsOutOfDate(timetable, window).length < timetable.feeds.length) return;
  const date = hyphenated(localDate(Number.isFinite(window.from) ? window.from : window.until, timetable.timeZone));
  const covered = timetable.feeds.map((feed) => `"${feed.name}" covers ${describeDates(feed)}`).join('; ');
  throw new InputError(
    `${date} is outside the timetable's calendar: ${covered}. Choose one of those dates, or give a feed that covers this one.`,
  );
}
