import type { AgencyUpdate, AlertFeed, CallUpdate } from '#realtime';
import { endOf, parseClock, runKey, type Route, type ScheduledRun, type StopIndex, type Timetable } from '#schedule';
import { addDays, HOUR, localDate, type EpochSeconds } from '#time';
import { findTrip } from '../detect/claims.js';

/** What the agency has said of one scheduled train. */
export interface TrainReport {
  readonly entityId: string;
  readonly run: ScheduledRun;
  /** The positions in its pattern at which it does not call. */
  readonly lost: readonly number[];
  /** It has live times, so the agency is following it. */
  readonly isTracked: boolean;
}

/** A train that is in no timetable, such as one that runs the open part of a cancelled train's route. */
export interface AddedTrain {
  readonly entityId: string;
  readonly route: Route;
  readonly directionId?: number;
  readonly calls: readonly { readonly stop: StopIndex; readonly time: EpochSeconds }[];
}

/** The trips that Stopgap adds have ids that start so. */
const OWN_TRIP = 'stopgap-';
/** Agencies drop a train from the feed once its time has passed, but it still counts towards a row of lost trains. */
const REMEMBERED = 2 * HOUR;

/** The agency's word on each of its trains, from full feeds and from single updates. */
export class TrainReports {
  private scheduled = new Map<string, TrainReport>();
  private added = new Map<string, AddedTrain>();

  constructor(
    private readonly timetable: Timetable,
    private readonly feeds: readonly string[],
  ) {}

  get trains(): ReadonlyMap<string, TrainReport> {
    return this.scheduled;
  }

  get extras(): AddedTrain[] {
    return [...this.added.values()];
  }

  /** `isOurs` says whether Stopgap's own feed changes a train. A new loss of such a train may be an echo, and is not believed. */
  hear(feed: AlertFeed, isOurs: (run: ScheduledRun) => boolean, now: EpochSeconds): void {
    const earlier = this.scheduled;
    const deleted = new Set(feed.deletedIds);
    const isDropped = ({ entityId }: { entityId: string }): boolean => feed.complete || deleted.has(entityId);
    this.scheduled = new Map(
      [...earlier].flatMap(([key, report]) => {
        const { run, lost } = report;
        const past = lost.filter((call) => run.start + run.timing.departures[call] < now);
        if (endOf(run) < now - REMEMBERED || (isDropped(report) && past.length === 0)) return [];
        return [[key, isDropped(report) ? { ...report, lost: past, isTracked: false } : report] as const];
      }),
    );
    this.added = new Map([...this.added].filter(([, train]) => !isDropped(train) && train.calls.at(-1)!.time > now - REMEMBERED));

    const today = localDate(now, this.timetable.timeZone);
    const days = [today, addDays(today, -1), addDays(today, 1)];
    for (const update of feed.readTripUpdates?.() ?? []) {
      if (update.tripId?.includes(OWN_TRIP)) continue;
      if (['NEW', 'ADDED'].includes(update.relationship)) {
        if (!update.own) this.addTrain(update);
        continue;
      }
      const run = update.relationship === 'DUPLICATED' ? undefined : this.findRun(update, days, now);
      if (!run) continue;
      const [key, lost] = [runKey(run), lostCalls(this.timetable, run, update)];
      const known = earlier.get(key);
      const isEcho = update.own || (lost.some((call) => !known?.lost.includes(call)) && isOurs(run));
      const isTracked = update.calls.some(({ time, delay }) => (time ?? delay) !== undefined);
      const report = isEcho ? known : { entityId: update.id, run, lost, isTracked };
      if (report) this.scheduled.set(key, report);
    }
  }

  /** An update with no date is about the day on which its trip runs nearest to now. */
  private findRun(
    { tripId, routeId, directionId, startDate, startTime }: AgencyUpdate,
    days: readonly string[],
    now: EpochSeconds,
  ): ScheduledRun | undefined {
    const { timetable } = this;
    for (const feed of this.feeds) {
      const route = tripId === undefined && routeId !== undefined ? timetable.findRoute(feed, routeId) : undefined;
      const trip =
        tripId === undefined
          ? route && findTrip(timetable, route, { directionId, trip: { startDate, startTime } })?.trip
          : timetable.findTrip(feed, tripId);
      if (!trip || timetable.routes[trip.pattern.route].mode !== 'rail') continue;
      const dates = startDate === undefined ? days : [startDate.replaceAll('-', '')].filter((date) => /^\d{8}$/.test(date));
      const start = trip.frequency && startTime !== undefined ? parseClock(startTime) : undefined;
      const runs = dates.flatMap((date) => timetable.findRun(feed, trip.id, date, start) ?? []);
      return runs.sort((a, b) => Math.abs(a.start - now) - Math.abs(b.start - now))[0];
    }
    return undefined;
  }

  private addTrain({ id, tripId, routeId = '', directionId, calls }: AgencyUpdate): void {
    const route = this.feeds.map((feed) => this.timetable.findRoute(feed, routeId)).find((each) => each?.mode === 'rail');
    if (!route) return;
    const made = calls.flatMap(({ stopId = '', time, relationship }) => {
      const stop = this.timetable.findStop(route.feed, stopId);
      return stop && time !== undefined && relationship !== 'SKIPPED' ? { stop: stop.index, time } : [];
    });
    if (made.length > 0) this.added.set(tripId ?? id, { entityId: id, route, directionId, calls: made });
  }
}

/** A list of times that stops short loses no call, since its last delay holds for the rest. That of a REPLACEMENT is complete. */
function lostCalls(timetable: Timetable, { trip, pattern }: ScheduledRun, { relationship, calls }: AgencyUpdate): number[] {
  const all = pattern.stops.map((_, call) => call);
  if (relationship === 'CANCELED' || relationship === 'CANCELLED' || relationship === 'DELETED') return all;
  const stationOf = (stop: StopIndex | undefined): unknown => (stop === undefined ? undefined : timetable.stationOf(stop));
  const isAt = (call: number, { stopId }: CallUpdate): boolean =>
    stopId !== undefined && stationOf(timetable.findStop(trip.feed, stopId)?.index) === stationOf(pattern.stops[call]);
  if (relationship === 'REPLACEMENT' && calls.length > 0)
    return all.filter((call) => !calls.some((each) => each.relationship !== 'SKIPPED' && isAt(call, each)));
  const skipped = calls.filter((each) => each.relationship === 'SKIPPED');
  const positionOf = (each: CallUpdate): number => {
    const bySequence = each.sequence === undefined ? -1 : trip.sequences.indexOf(each.sequence);
    return bySequence >= 0 && (each.stopId === undefined || isAt(bySequence, each))
      ? bySequence
      : all.findIndex((call) => isAt(call, each));
  };
  return skipped.map(positionOf).filter((call) => call >= 0);
}
