import type { Feed, Timetable } from '#schedule';
import { HOUR, MINUTE, serviceDayOrigin, type EpochSeconds, type Seconds, type ServiceDate } from '#time';

/** Luxon takes longer to find an origin than a trip takes to encode. This grows by one entry a day. */
const origins = new Map<string, EpochSeconds>();

export function getFeed(timetable: Timetable, name: string): Feed {
  const feed = timetable.feeds.find((other) => other.name === name);
  if (!feed) throw new Error(`The timetable has no feed "${name}".`);
  return feed;
}

/** The instant from which a feed's times count on a service date. */
export function originOf(timetable: Timetable, feed: string, date: ServiceDate): EpochSeconds {
  const { timeZone } = getFeed(timetable, feed);
  const key = `${date} ${timeZone}`;
  if (!origins.has(key)) origins.set(key, serviceDayOrigin(date, timeZone));
  return origins.get(key)!;
}

/** Reads H:MM:SS or H:MM; NaN for anything else. */
export function secondsOfClock(text: string): Seconds {
  const [hours, minutes, seconds = 0] = text.split(':').map(Number);
  return hours * HOUR + minutes * MINUTE + seconds;
}
