import { entryOf } from '#collections';
import type { BusChanges, LiveBusesEvent, LiveTrip } from '#events';
import type { AlertFeed } from '#realtime';
import type { Timetable } from '#schedule';
import { MINUTE, type EpochSeconds } from '#time';
import { BusRuns, keyOf } from './bus-runs.js';
import { fleetNumbers, type Identity, type SourceOfBuses } from './identity.js';
import { findMissing } from './missing.js';
import { orderedBlocks } from './ordered-blocks.js';
import { OrderedBuses } from './ordered-buses.js';
import { REPORTS } from './parameters.js';
import { isFresh, Positions } from './positions.js';
import { Predictions } from './predictions.js';
import { ScheduledTrips, type TripState } from './scheduled-trips.js';

export type LiveBuses = Required<Pick<LiveBusesEvent, 'trips' | 'ordered' | 'positions'>> & Pick<LiveBusesEvent, 'memo'>;

/** Follows the buses of one network through the agency's feeds. Hearing a report is cheap, and `update` does the work. */
export class BusTracker {
  private readonly positions = new Map<string, Positions>();
  private readonly predictions = new Map<string, Predictions>();
  private readonly ordered: OrderedBuses;
  private runs: BusRuns;
  private trips: ScheduledTrips;
  private plan?: BusChanges;
  /** The runs that our plans change, and until when the agency's feeds may only be repeating that. */
  private readonly ours = new Map<string, EpochSeconds>();
  /** Since when vehicles have been reporting without a break. */
  private since?: EpochSeconds;

  /** `memo` is that of the last event, if there is one. */
  constructor(timetable: Timetable, memo?: unknown) {
    this.runs = new BusRuns(timetable);
    this.trips = new ScheduledTrips(timetable);
    this.ordered = new OrderedBuses(memo);
  }

  useTimetable(timetable: Timetable): void {
    [this.runs, this.trips, this.since] = [new BusRuns(timetable), new ScheduledTrips(timetable), undefined];
    this.positions.clear();
    this.predictions.clear();
    this.follow(this.plan);
  }

  /** Takes the bus changes of the plan in force. */
  follow(plan: BusChanges | undefined): void {
    this.plan = plan;
    this.ordered.follow(plan ? orderedBlocks(this.runs.timetable, plan) : []);
  }

  /** Gives whether the message is a sign of life. With no message, gives whether an unchanged one would be. */
  hearPositions(source: SourceOfBuses, feed: AlertFeed | undefined, now: EpochSeconds): boolean {
    const positions = entryOf(this.positions, source.name, () => new Positions(source));
    return positions.hear(feed?.readVehicles?.() ?? [], feed?.timestamp ?? now, this.runs, now);
  }

  hearUpdates(source: SourceOfBuses, feed: AlertFeed, now: EpochSeconds): void {
    entryOf(this.predictions, source.name, () => new Predictions(source)).hear(feed, this.runs, now);
  }

  /** Nothing that a silent source has said counts until it is heard again. */
  silence(source: string): void {
    const positions = this.positions.get(source);
    if (positions) [positions.isSilent, this.since] = [true, undefined];
    this.predictions.delete(source);
  }

  update(now: EpochSeconds): LiveBuses {
    const seen = [...this.positions.values()].map((source) => source.sightings(now));
    const predicted = [...this.predictions.values()].map((source) => source.current(now));
    const [sightings, predictions] = [seen.flat(), predicted.flat()];
    const fresh = sightings.filter((sighting) => isFresh(sighting, now));
    this.since = fresh.length > 0 ? (this.since ?? now) : undefined;
    this.noteOurs(now);
    if (fresh.length + predictions.length === 0) return { trips: [], ordered: [], positions: [], memo: this.ordered.memo };

    const trips = this.trips.update(sightings, predictions, now);
    const numberOf = fleetNumbers([...seen, ...predicted.map((some) => some.flatMap(({ vehicle }) => vehicle ?? []))]);
    const fleet = {
      trips,
      sightings: new Map(sightings.map((sighting) => [sighting.key, sighting])),
      onOtherTrips: new Map(fresh.flatMap((each) => (!each.run && each.report.tripId ? [[each.report.tripId, each]] : []))),
    };
    return { trips: this.liveTrips(trips, numberOf, now), ...this.ordered.update(fleet, numberOf, now), memo: this.ordered.memo };
  }

  private noteOurs(now: EpochSeconds): void {
    for (const [key, until] of this.ours) if (until < now) this.ours.delete(key);
    for (const { feed, tripId, start, end } of [...(this.plan?.cancelled ?? []), ...(this.plan?.retimed ?? [])]) {
      // A trip that has lost its bus at the start does not get one when a later plan forgets it.
      this.ours.set(keyOf(feed, tripId, start), Math.max(now + REPORTS.predictionLife, start <= now ? end : 0));
    }
  }

  private liveTrips(
    states: ReadonlyMap<string, TripState>,
    numberOf: (vehicle: Identity) => string,
    now: EpochSeconds,
  ): LiveTrip[] {
    const { ours, runs, since } = this;
    const trips = [...states.values()].flatMap(({ run, vehicle, delay, isCancelled, isFull }): LiveTrip[] => {
      const facts = {
        ...(vehicle && { vehicle: numberOf(vehicle) }),
        ...(delay !== undefined && { delay: Math.round(delay / MINUTE) * MINUTE || 0 }),
        ...(isCancelled && !ours.has(run.key) && { status: 'cancelled' as const }),
        ...(isFull && { isFull }),
      };
      return Object.keys(facts).length > 0 ? [{ feed: run.trip.feed, tripId: run.trip.id, start: run.start, ...facts }] : [];
    });
    if (since !== undefined) {
      const due = runs.around(now).filter(({ start, key }) => start <= now && !ours.has(key));
      const missing = findMissing(runs.timetable, due, { states, since, wasReported: (run) => this.trips.wasReported(run) }, now);
      for (const { trip, start } of missing) trips.push({ feed: trip.feed, tripId: trip.id, start, status: 'missing' });
    }
    return trips.sort((a, b) => a.start - b.start || Number(a.tripId > b.tripId) - Number(a.tripId < b.tripId));
  }
}
