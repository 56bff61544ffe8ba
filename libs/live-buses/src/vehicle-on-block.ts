import type { EpochSeconds } from '#time';
import type { Identity } from './identity.js';
import type { OrderedBlock } from './ordered-blocks.js';
import type { Sighting } from './positions.js';
import type { TripState } from './scheduled-trips.js';

export interface Fleet {
  readonly trips: ReadonlyMap<string, TripState>;
  /** By the vehicle's key. */
  readonly sightings: ReadonlyMap<string, Sighting>;
  /** The vehicles that now name a trip which the timetable lacks, by that trip's id. */
  readonly onOtherTrips: ReadonlyMap<string, Sighting>;
}

/**
 * The vehicle that has a block's orders. `known` is the one that had them so far: it keeps them once it has left the block,
 * even if another bus covers the trips that it dropped.
 */
export function findVehicle(
  block: OrderedBlock,
  known: Identity | undefined,
  fleet: Fleet,
  now: EpochSeconds,
): Identity | undefined {
  const signedOn = block.legs.flatMap(({ isAdded, tripId }) => (isAdded && fleet.onOtherTrips.get(tripId)) || []);
  if (signedOn.length > 0) return signedOn.find(({ key }) => key === known?.key) ?? signedOn[0];

  const named = block.usual.flatMap((key) => fleet.trips.get(key) ?? []).filter(({ vehicle }) => vehicle !== undefined);
  const isDue = ({ run, delay = 0 }: TripState): boolean => run.start <= now && now <= run.end + delay;
  const driven = named.findLast((trip) => trip.isReported && isDue(trip) && !block.dropped.has(trip.run.key));
  if (driven) return driven.vehicle;

  // Where the block was inferred, or buses were swapped, a vehicle may go on to other trips before the orders begin.
  const elsewhere = known && fleet.sightings.get(known.key)?.run;
  const next = block.legs.find(({ course }) => course.end > now);
  const hasGoneOn = elsewhere && !block.usual.includes(elsewhere.key) && next && !next.isAdded && !hasBegun(block, now);
  if (known && !hasGoneOn) return known;
  return (named.findLast(({ run }) => run.start <= now) ?? named.at(0))?.vehicle;
}

function hasBegun({ legs }: OrderedBlock, now: EpochSeconds): boolean {
  return legs.some(({ isAdded, course }) => isAdded && course.start <= now);
}
