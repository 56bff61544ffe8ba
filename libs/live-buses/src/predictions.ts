import type { AgencyUpdate, AlertFeed } from '#realtime';
import type { Timetable } from '#schedule';
import type { EpochSeconds, Seconds } from '#time';
import { callOf, type BusRun, type BusRuns } from './bus-runs.js';
import { identityOf, type Identity, type SourceOfBuses } from './identity.js';
import { REPORTS } from './parameters.js';

/** What a trip update says of a bus trip. */
export interface Prediction {
  readonly run: BusRun;
  readonly at: EpochSeconds;
  readonly isCancelled: boolean;
  readonly delay?: Seconds;
  readonly vehicle?: Identity;
}

/** The delay at the next stop, or at the last one that is given. */
function delayOf(timetable: Timetable, run: BusRun, update: AgencyUpdate, now: EpochSeconds): Seconds | undefined {
  let latest = update.delay;
  for (const call of update.calls) {
    const position = call.relationship === 'SCHEDULED' ? callOf(timetable, run, call) : -1;
    if (position < 0) continue;
    const due = run.start + run.timing.departures[position];
    const delay = call.time === undefined ? call.delay : call.time - due;
    if (delay === undefined) continue;
    latest = delay;
    if (due + delay >= now) break;
  }
  // A delay of many hours is a slip, such as a wrong day.
  return latest !== undefined && Math.abs(latest) <= REPORTS.lookBack ? latest : undefined;
}

/** The trip updates of one source, for its buses. */
export class Predictions {
  /** By entity. */
  private readonly updates = new Map<string, Prediction>();
  private sentAt = -Infinity;

  constructor(private readonly source: SourceOfBuses) {}

  hear(feed: AlertFeed, runs: BusRuns, now: EpochSeconds): void {
    const sentAt = (this.sentAt = Math.min(feed.timestamp ?? now, now));
    if (feed.complete) this.updates.clear();
    for (const id of feed.deletedIds) this.updates.delete(id);
    for (const update of feed.readTripUpdates?.() ?? []) {
      const run = update.own ? undefined : runs.find(update, this.source.feed, now);
      if (!run) continue;
      const id = update.vehicleId ?? update.vehicleLabel;
      this.updates.set(update.id, {
        run,
        at: Math.min(update.timestamp ?? sentAt, now),
        isCancelled: ['CANCELED', 'CANCELLED', 'DELETED'].includes(update.relationship),
        delay: delayOf(runs.timetable, run, update, now),
        vehicle: id === undefined ? undefined : identityOf(this.source, id, update.vehicleLabel),
      });
    }
  }

  /** A cancellation is said once, and holds for as long as its source speaks. */
  current(now: EpochSeconds): Prediction[] {
    for (const [id, { run }] of this.updates) if (run.end < now - REPORTS.lookBack) this.updates.delete(id);
    if (now - this.sentAt > REPORTS.predictionLife) return [];
    return [...this.updates.values()].filter(({ at, isCancelled }) => isCancelled || now - at <= REPORTS.predictionLife);
  }
}
