import type { LiveBusesEvent, OrderedTrip, Plan } from '#events';
import { MINUTE, type EpochSeconds } from '#time';
import type { Added, TripChange } from './trip-change.js';

/** The detector repeats its event well within this time, so an older one is from a detector that has stopped. */
const STALE_AFTER = 5 * MINUTE;

/** By the id of the added trip. The event may be about an earlier plan, in which another bus had the trip. */
function orderedTrips(plan: Plan | null, event: LiveBusesEvent | undefined): Map<string, OrderedTrip> {
  const busOf = new Map(plan?.buses.blocks.flatMap(({ id, duties }) => duties.map(({ tripId }) => [tripId, id])));
  return new Map(event?.ordered.filter(({ bus, tripId }) => busOf.get(tripId) === bus).map((trip) => [trip.tripId, trip]));
}

/** Lays what the buses really do over a plan's changes. A change stays the same object while its bus's news does. */
export class LiveTimes {
  private running?: { from: readonly TripChange[]; astray: string; changes: readonly TripChange[] };
  private readonly made = new WeakMap<TripChange, { news: string; change: TripChange }>();

  /** `running` lacks the trips whose bus is astray, and `timed` has the live times as well. */
  apply(
    changes: readonly TripChange[],
    plan: Plan | null,
    event: LiveBusesEvent | undefined,
    now: EpochSeconds,
  ): Record<'running' | 'timed', readonly TripChange[]> {
    const ordered = orderedTrips(plan, event);
    const newsOf = (change: TripChange): OrderedTrip | undefined =>
      ordered.get((change.kind === 'added' ? change.trip.id : change.kind === 'cancelled' && change.replacedBy) || '');
    const astray = [...ordered.values()].flatMap(({ tripId, isAstray }) => (isAstray ? tripId : [])).join();
    if (this.running?.from !== changes || this.running.astray !== astray) {
      // The trip that it was to replace is back too, since that is the one which such a bus is driving.
      const kept = astray === '' ? changes : changes.filter((change) => !newsOf(change)?.isAstray);
      this.running = { from: changes, astray, changes: kept };
    }
    const running = this.running.changes;
    const isFresh = event !== undefined && now - event.at <= STALE_AFTER;
    return { running, timed: isFresh ? running.map((change) => this.timed(change, newsOf(change))) : running };
  }

  /** A late trip stays in the feed until it arrives, and so does the cancellation of the one that it replaces. */
  private timed(change: TripChange, trip: OrderedTrip | undefined): TripChange {
    if (!trip) return change;
    const { delay = 0, vehicle, vehicleId = vehicle } = trip;
    const live: Added['live'] = { delay, vehicle: vehicleId === undefined ? undefined : { id: vehicleId, label: vehicle } };
    const [news, known] = [JSON.stringify(live), this.made.get(change)];
    if (known?.news === news) return known.change;
    const span = { from: change.span.from, until: change.span.until + Math.max(0, delay) };
    const timed = change.kind === 'added' ? { ...change, span, live } : { ...change, span };
    this.made.set(change, { news, change: timed });
    return timed;
  }
}
