import { groupBy } from '#collections';
import type { CallUpdate, TripReport } from '#realtime';
import { endOf, parseClock, type RouteIndex, type ScheduledRun, type Timetable } from '#schedule';
import { MINUTE, type EpochSeconds, type Seconds } from '#time';
import { REPORTS } from './parameters.js';

const RENEW_AFTER = 15 * MINUTE;

/** The same for a run of the timetable, a plan's reference to it and a `LiveTrip`. */
export const keyOf = (feed: string, tripId: string, start: EpochSeconds): string => `${start} ${feed}/${tripId}`;

export interface BusRun extends ScheduledRun {
  readonly key: string;
  readonly end: EpochSeconds;
}

interface Index {
  readonly at: EpochSeconds;
  readonly runs: readonly BusRun[];
  readonly byTrip: ReadonlyMap<string, readonly BusRun[]>;
  /** Few feeds name a trip by its route and start, so this is made when one does. */
  byStart?: ReadonlyMap<string, readonly BusRun[]>;
}

/** The timetable's bus trips around now, indexed so that finding a report's trip takes no calendar. */
export class BusRuns {
  private readonly routes: ReadonlySet<RouteIndex>;
  private index?: Index;

  constructor(readonly timetable: Timetable) {
    this.routes = new Set(timetable.routes.filter(({ mode }) => mode === 'bus').map(({ index }) => index));
  }

  /** Ordered by start. */
  around(now: EpochSeconds): readonly BusRun[] {
    return this.indexAt(now).runs;
  }

  /** A report with no date is about the day on which its trip runs nearest to now. */
  find(report: TripReport, feed: string | undefined, now: EpochSeconds): BusRun | undefined {
    if (['NEW', 'ADDED', 'DUPLICATED'].includes(report.relationship)) return undefined;
    const date = report.startDate?.replaceAll('-', '');
    const clock = parseClock(report.startTime ?? '');
    const startTime = Number.isNaN(clock) ? undefined : clock;
    const distance = (run: BusRun): Seconds =>
      run.trip.frequency && startTime !== undefined
        ? Math.abs(run.startTime - startTime)
        : Math.max(0, run.start - now, now - run.end);
    const runs = this.candidates(report, startTime, now).filter(({ trip }) => (feed ?? trip.feed) === trip.feed);
    const dated = runs.filter(({ serviceDate }) => (date ?? serviceDate) === serviceDate);
    return dated.length > 1 ? dated.sort((a, b) => distance(a) - distance(b))[0] : dated.at(0);
  }

  private candidates(
    { tripId, routeId, directionId }: TripReport,
    startTime: Seconds | undefined,
    now: EpochSeconds,
  ): readonly BusRun[] {
    const index = this.indexAt(now);
    if (tripId !== undefined)
      return (index.byTrip.get(tripId) ?? []).filter(({ trip }) => !trip.frequency || startTime !== undefined);
    if (routeId === undefined || startTime === undefined) return [];
    const { routes } = this.timetable;
    index.byStart ??= groupBy(index.runs, (run) => `${run.startTime} ${routes[run.pattern.route].id}`);
    const runs = (index.byStart.get(`${startTime} ${routeId}`) ?? []).filter(
      ({ trip }) => (directionId ?? trip.directionId) === trip.directionId,
    );
    return runs.length === 1 ? runs : [];
  }

  private indexAt(now: EpochSeconds): Index {
    if (this.index && Math.abs(now - this.index.at) < RENEW_AFTER) return this.index;
    const runs = this.timetable
      .runsDuring({ from: now - REPORTS.lookBack, until: now + REPORTS.lookAhead }, this.routes)
      .map((run) => ({ ...run, key: keyOf(run.trip.feed, run.trip.id, run.start), end: endOf(run) }));
    return (this.index = { at: now, runs, byTrip: groupBy(runs, ({ trip }) => trip.id) });
  }
}

/** The position in a run of the call that a report names, or -1. */
export function callOf(
  { stops }: Timetable,
  run: ScheduledRun,
  { sequence, stopId }: Pick<CallUpdate, 'stopId' | 'sequence'>,
): number {
  const bySequence = sequence === undefined ? -1 : run.trip.sequences.indexOf(sequence);
  return bySequence >= 0 || stopId === undefined ? bySequence : run.pattern.stops.findIndex((stop) => stops[stop].id === stopId);
}
