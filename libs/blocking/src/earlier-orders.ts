import { entryOf } from '#collections';
import type { Block, BusChanges, BlockTrip, NewTrip } from '#events';
import { endOf, type ScheduledRun, type Timetable } from '#schedule';
import type { EpochSeconds, Seconds } from '#time';
import { asScheduled, type BusTrip, type Vehicle } from './model.js';

/** A trip of an earlier plan, with the time that its bus needs to get to it. */
export interface OrderedTrip extends BusTrip {
  readonly deadhead: Seconds;
}

const SPARE = /^spare-\d+$/;
export const keyOf = (feed: string, tripId: string, start: EpochSeconds): string => `${start} ${feed}/${tripId}`;
export const keyOfRun = ({ trip, start }: ScheduledRun): string => keyOf(trip.feed, trip.id, start);

export function spareNamed(name: string): Vehicle {
  return { name, kind: 'spare', feed: '', serviceDate: '', operator: '', trips: [] };
}

/** Undefined where a new timetable no longer has the trip's route or stops. */
function tripOf(timetable: Timetable, trip: NewTrip, scheduled?: ScheduledRun): BusTrip | undefined {
  const route = timetable.findRoute(trip.feed, trip.routeId);
  const stops = trip.calls.flatMap(({ stopId }) => timetable.findStop(trip.feed, stopId)?.index ?? []);
  if (!route || stops.length < trip.calls.length) return undefined;
  const start = trip.calls[0].departure;
  const each = <T>(value: (call: NewTrip['calls'][number]) => T): T[] => trip.calls.map(value);
  return {
    pattern: { route: route.index, stops, canBoard: each((call) => !call.noPickup), canAlight: each((call) => !call.noDropOff) },
    timing: { arrivals: each((call) => call.arrival - start), departures: each((call) => call.departure - start) },
    start,
    scheduled,
    measureIds: trip.measureIds,
    published: trip,
  };
}

/** What an earlier plan told each of today's vehicles. */
export class EarlierOrders {
  /** The spares that it called out, by name. */
  readonly spares = new Map<string, Vehicle>();
  /** The scheduled trips that it cancelled, with nothing in their place. */
  readonly cancelled = new Set<ScheduledRun>();
  /** For each vehicle that it told, the trips that are not as scheduled. */
  private readonly changed = new Map<Vehicle, OrderedTrip[]>();
  private readonly deadheads = new Map<ScheduledRun, Seconds>();
  private readonly owners = new Map<string, { run: ScheduledRun; vehicle: Vehicle }>();

  /** Of the trips whose bus is unknown, only those that are under way between `now` and `frozenUntil` are kept. */
  constructor(
    timetable: Timetable,
    vehicles: readonly Vehicle[],
    plan: BusChanges | undefined,
    now: EpochSeconds,
    frozenUntil: EpochSeconds,
  ) {
    if (!plan || plan.blocks.length + plan.cancelled.length === 0) return;
    for (const vehicle of vehicles) for (const run of vehicle.trips) this.owners.set(keyOfRun(run), { run, vehicle });
    const ownerOf = (ref: BusChanges['cancelled'][number]): { run: ScheduledRun; vehicle: Vehicle } | undefined =>
      this.owners.get(keyOf(ref.feed, ref.tripId, ref.start));
    const replaced = new Map(plan.cancelled.map((ref) => [ref.replacedBy, ownerOf(ref)?.run]));
    const added = new Map(plan.added.map((trip) => [trip.id, tripOf(timetable, trip, replaced.get(trip.id))]));
    const retimed = new Map(plan.retimed.map((ref) => [keyOf(ref.feed, ref.tripId, ref.start + ref.delay), ownerOf(ref)?.run]));
    const busTripOf = ({ kind, feed, tripId, start }: BlockTrip): BusTrip | undefined => {
      if (kind === 'new') return added.get(tripId);
      const run = kind === 'retimed' ? retimed.get(keyOf(feed, tripId, start)) : undefined;
      return run && { ...asScheduled(run), start };
    };
    for (const owner of plan.cancelled.map((ref) => (ref.replacedBy ? undefined : ownerOf(ref)))) {
      if (!owner) continue;
      this.cancelled.add(owner.run);
      this.changesOf(owner.vehicle);
    }

    const byName = new Map(vehicles.map((vehicle) => [`${vehicle.feed} ${vehicle.serviceDate} ${vehicle.name}`, vehicle]));
    const orphans: BusTrip[][] = [];
    for (const block of plan.blocks) {
      const vehicle = this.vehicleOf(block, byName);
      const trips = block.duties.flatMap((entry) => {
        const run = entry.kind === 'scheduled' ? this.owners.get(keyOf(entry.feed, entry.tripId, entry.start))?.run : undefined;
        if (run && vehicle) this.deadheads.set(run, entry.deadhead);
        const trip = busTripOf(entry);
        return trip ? [{ ...trip, deadhead: entry.deadhead }] : [];
      });
      if (vehicle) this.changesOf(vehicle).push(...trips);
      else
        orphans.push(
          trips
            .filter((trip) => (trip.scheduled ?? trip).start < frozenUntil || trip.start < frozenUntil)
            .filter((trip) => endOf(trip) > now),
        );
    }
    const unowned = orphans.flat().sort((a, b) => Number(!a.scheduled) - Number(!b.scheduled));
    for (const trip of unowned) this.changesOf(this.adopterOf(trip)).push({ ...trip, deadhead: 0 });
  }

  /** The vehicle's whole day as it was ordered, or undefined if it was told nothing. */
  findDay(vehicle: Vehicle): OrderedTrip[] | undefined {
    const changed = this.changed.get(vehicle);
    if (!changed) return undefined;
    const covered = new Set(changed.map(({ scheduled }) => scheduled));
    const own = vehicle.trips.filter((run) => !covered.has(run) && !this.cancelled.has(run));
    const unchanged = own.map((run) => ({ ...asScheduled(run), deadhead: this.deadheads.get(run) ?? 0 }));
    return [...changed, ...unchanged].sort((a, b) => a.start - b.start);
  }

  private changesOf(vehicle: Vehicle): OrderedTrip[] {
    return entryOf(this.changed, vehicle, (): OrderedTrip[] => []);
  }

  /** Undefined for a bus of 0.1.0, and for one whose block a new timetable has changed. */
  private vehicleOf({ id, usual }: Block, byName: ReadonlyMap<string, Vehicle>): Vehicle | undefined {
    if (!usual) return undefined;
    if (usual.trips.length === 0 && SPARE.test(id)) return entryOf(this.spares, id, () => spareNamed(id));
    const vehicle = byName.get(`${usual.feed} ${usual.serviceDate} ${id}`);
    const isSame = ({ trip, startTime }: ScheduledRun, i: number): boolean =>
      usual.trips[i].tripId === trip.id && usual.trips[i].startTime === startTime;
    return vehicle?.trips.length === usual.trips.length && vehicle.trips.every(isSame) ? vehicle : undefined;
  }

  /** The bus of the scheduled trip that it stands for, else a told one with nothing else to do then, else a further spare. */
  private adopterOf(trip: BusTrip): Vehicle {
    if (trip.scheduled) return this.owners.get(keyOfRun(trip.scheduled))!.vehicle;
    const isFree = (vehicle: Vehicle): boolean =>
      this.findDay(vehicle)!.every((other) => endOf(other) <= trip.start || other.start >= endOf(trip));
    const isOut = ({ kind, trips }: Vehicle): boolean =>
      kind === 'spare' || trips.some((run) => this.cancelled.has(run) && run.start < endOf(trip) && endOf(run) > trip.start);
    const told = [...this.changed.keys()].find((vehicle) => isOut(vehicle) && isFree(vehicle));
    if (told) return told;
    let number = 1;
    while (this.spares.has(`spare-${number}`)) number++;
    return entryOf(this.spares, `spare-${number}`, () => spareNamed(`spare-${number}`));
  }
}
