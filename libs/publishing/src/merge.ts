import type { ForeignFeed, ForeignUpdate } from '#realtime';
import { endOf, type ScheduledRun, type Timetable } from '#schedule';
import { addDays, DAY, localDate, type EpochSeconds, type Seconds, type ServiceDate } from '#time';
import { groupBy } from '#values';
import type { EncodedEntity } from './encoded.js';
import { getFeed, secondsOfClock } from './service-days.js';

/** The agency's own trip updates for one GTFS feed. */
export interface AgencyUpdates {
  readonly feed: ForeignFeed;
  /** Stands in for a header with no timestamp. */
  readonly receivedAt: EpochSeconds;
  readonly staleAfter: Seconds;
}

/** A timestamp in the future, as one in milliseconds is, would never age, so the time of receipt is the latest that counts. */
export function dateOf({ feed, receivedAt }: AgencyUpdates): EpochSeconds {
  return Math.min(feed.timestamp ?? receivedAt, receivedAt);
}

export function isStale(updates: AgencyUpdates, now: EpochSeconds): boolean {
  return now - dateOf(updates) > updates.staleAfter;
}

/** Our entities, then every fresh one of theirs that is not about a run that we change. */
export function mergeUpdates(
  timetable: Timetable,
  ours: readonly EncodedEntity[],
  theirs: AgencyUpdates | undefined,
  now: EpochSeconds,
): { entities: readonly EncodedEntity[]; headerExtensions?: Uint8Array } {
  if (!theirs || isStale(theirs, now)) return { entities: ours };
  const ourIds = new Set(ours.map(({ id }) => id));
  const runs = ours.flatMap(({ run }) => run ?? []);
  const byTrip = groupBy(runs, ({ trip }): string | undefined => trip.id);
  const byRoute = groupBy(runs, ({ pattern }): string | undefined => timetable.routes.at(pattern.route)?.id);
  const givesWay = (update: ForeignUpdate): boolean => {
    if (update.isPrediction && now - (update.timestamp ?? now) > theirs.staleAfter) return true;
    const candidates = (update.tripId === undefined ? byRoute.get(update.routeId) : byTrip.get(update.tripId)) ?? [];
    return !update.isCopy && candidates.some((run) => isAbout(timetable, update, run, now));
  };
  const passing = theirs.feed.entities.filter(({ id, update }) => !ourIds.has(id) && !(update && givesWay(update)));
  return { entities: [...ours, ...passing], headerExtensions: theirs.feed.headerExtensions };
}

function isAbout(timetable: Timetable, update: ForeignUpdate, run: ScheduledRun, now: EpochSeconds): boolean {
  const startsAlike = secondsOfClock(update.startTime ?? '') === run.startTime;
  if (update.tripId === undefined) {
    if (!startsAlike || (update.directionId ?? run.trip.directionId) !== run.trip.directionId) return false;
  } else if (run.trip.frequency && !startsAlike) {
    return false;
  }
  // A time that is days away is a slip, such as milliseconds for seconds.
  const { firstTime = now } = update;
  const time = Math.abs(firstTime - now) < 2 * DAY ? firstTime : now;
  return run.serviceDate === (update.startDate ?? nearestDate(timetable, run, time));
}

/** An update with no date is about the day on which its trip runs nearest to the time that it speaks of. */
function nearestDate(timetable: Timetable, run: ScheduledRun, time: EpochSeconds): ServiceDate | undefined {
  const distance = (other: ScheduledRun): Seconds => Math.max(0, other.start - time, time - endOf(other));
  if (distance(run) < DAY / 4) return run.serviceDate;
  const { feed, id } = run.trip;
  const today = localDate(time, getFeed(timetable, feed).timeZone);
  return [-1, 0, 1]
    .flatMap((days) => timetable.findRun(feed, id, addDays(today, days), run.startTime) ?? [])
    .sort((a, b) => distance(a) - distance(b))
    .at(0)?.serviceDate;
}
