import { entryOf, groupBy } from '#collections';
import type { ForeignEntity, ForeignStop, ForeignUpdate } from '#realtime';
import { endOf, parseDay, type Route, type ScheduledRun, type Timetable, type Trip } from '#schedule';
import { addDays, DAY, localDate, type EpochSeconds, type Seconds, type ServiceDate } from '#time';
import { getFeed, originOf, secondsOfClock } from '../service-days.js';

export type TheirUpdate = ForeignEntity & { readonly update: ForeignUpdate };

const tripsByRoute = new WeakMap<Timetable, Map<number, Trip[]>>();

export function tripsOf(timetable: Timetable, route: Route): readonly Trip[] {
  return entryOf(tripsByRoute, timetable, () => groupBy(timetable.trips, ({ pattern }) => pattern.route)).get(route.index) ?? [];
}

export function isCancellation({ relationship }: ForeignUpdate): boolean {
  return relationship === 'CANCELED' || relationship === 'DELETED';
}

/** Whether it is about a trip that the timetable lacks, even if it names one as its model. */
export function isAddition({ relationship }: ForeignUpdate): boolean {
  return relationship === 'NEW' || relationship === 'ADDED' || relationship === 'DUPLICATED';
}

export function isDate(text = ''): boolean {
  return /^\d{8}$/.test(text) && !Number.isNaN(parseDay(text));
}

export function timeAt({ arrival, departure }: ForeignStop): EpochSeconds | undefined {
  return arrival?.time ?? departure?.time;
}

/** Tells which run each of the agency's updates is about, for one GTFS feed at one time. */
export class TheirRuns {
  private readonly found = new Map<ForeignUpdate, ScheduledRun | undefined>();
  private readonly today: ServiceDate;

  constructor(
    private readonly timetable: Timetable,
    private readonly feed: string,
    private readonly now: EpochSeconds,
  ) {
    this.today = localDate(now, getFeed(timetable, feed).timeZone);
  }

  findTrip({ tripId }: ForeignUpdate): Trip | undefined {
    return tripId === undefined ? undefined : this.timetable.findTrip(this.feed, tripId);
  }

  /** The run of the timetable, named by its trip or by its route, direction and start. */
  findScheduled(update: ForeignUpdate): ScheduledRun | undefined {
    if (!this.found.has(update)) this.found.set(update, isAddition(update) ? undefined : this.lookUp(update));
    return this.found.get(update);
  }

  /** A run of a timetable's trip at a time of the agency's choosing: a copy, or a train of a line that runs to a headway. */
  findExtra(update: ForeignUpdate): ScheduledRun | undefined {
    const trip = this.findTrip(update);
    if (!trip || !(isAddition(update) || trip.frequency)) return undefined;
    const { stops, copy } = update.read();
    const { startDate, startTime } = update.relationship === 'DUPLICATED' ? copy : update;
    const runs = this.datesOf(startDate).flatMap((serviceDate) => {
      const origin = originOf(this.timetable, this.feed, serviceDate);
      const seconds = startTime === undefined ? this.startFrom(trip, stops) - origin : secondsOfClock(startTime);
      const { pattern, timing } = trip;
      return seconds >= 0 ? { trip, pattern, timing, serviceDate, startTime: seconds, start: origin + seconds } : [];
    });
    return this.nearest(runs.reverse(), update);
  }

  private lookUp(update: ForeignUpdate): ScheduledRun | undefined {
    const startTime = secondsOfClock(update.startTime ?? '-');
    const route = update.tripId === undefined ? this.timetable.findRoute(this.feed, update.routeId ?? '') : undefined;
    const startsSo = (trip: Trip): boolean => trip.startTimes.includes(startTime);
    const trips = route
      ? tripsOf(this.timetable, route).filter(
          (trip) => startsSo(trip) && (update.directionId ?? trip.directionId) === trip.directionId,
        )
      : [this.findTrip(update) ?? []].flat().filter((trip) => !trip.frequency || startsSo(trip));
    const runs = trips.flatMap(({ id }) =>
      this.datesOf(update.startDate).flatMap((date) => this.timetable.findRun(this.feed, id, date, startTime) ?? []),
    );
    return this.nearest(runs, update);
  }

  private datesOf(startDate: string | undefined): ServiceDate[] {
    if (startDate === undefined) return [addDays(this.today, -1), this.today, addDays(this.today, 1)];
    return isDate(startDate) ? [startDate] : [];
  }

  /** An update with no date is about the day on which its trip runs nearest to the time that it speaks of. */
  private nearest(runs: ScheduledRun[], { firstTime = this.now }: ForeignUpdate): ScheduledRun | undefined {
    // A time that is days away is a slip, such as milliseconds for seconds.
    const time = Math.abs(firstTime - this.now) < 2 * DAY ? firstTime : this.now;
    const distance = (run: ScheduledRun): Seconds => Math.max(0, run.start - time, time - endOf(run));
    return runs.sort((a, b) => distance(a) - distance(b)).at(0);
  }

  /** NaN unless some stop of the trip has a time. */
  private startFrom({ pattern, timing, sequences }: Trip, stops: readonly ForeignStop[]): EpochSeconds {
    const stop = stops.find(timeAt);
    const position = pattern.stops.findIndex((index, at) =>
      stop?.stopId === undefined ? sequences[at] === stop?.stopSequence : this.timetable.stops[index].id === stop.stopId,
    );
    return stop ? timeAt(stop)! - timing.arrivals[position] : NaN;
  }
}
