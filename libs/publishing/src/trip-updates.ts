import type { Call } from '#events';
import type { FeedEntity, StopTimeUpdate, TripDescriptor } from '#realtime';
import type { ScheduledRun, Timetable } from '#schedule';
import { FEED_PROFILES } from '#settings';
import { clockTime, HOUR } from '#time';
import { originOf } from './service-days.js';
import { callsOf, everyPosition, headsignAt, type Added, type Retimed, type Shortened, type TripChange } from './trip-change.js';

export const PROFILES = FEED_PROFILES;
export type Profile = (typeof PROFILES)[number];

/** Validators refuse a later `start_time`. */
const LATEST_START_TIME = 30 * HOUR - 1;

/**
 * The entities that state one change in each profile. Profiles that agree get the very same array, so that work on it is done
 * once. Trips that share a path each give its shape, under one entity id.
 */
export function entitiesOf(timetable: Timetable, change: TripChange): Record<Profile, readonly FeedEntity[]> {
  switch (change.kind) {
    case 'cancelled': {
      const update = [updateOf(timetable, change.run, 'CANCELED', [])];
      return { standard: update, legacy: update, conservative: change.replaced ? [] : update };
    }
    case 'shortened': {
      const update = [shortened(timetable, change, false)];
      return {
        standard: update,
        legacy: update,
        conservative: change.parts.length > 1 ? [shortened(timetable, change, true)] : update,
      };
    }
    case 'retimed': {
      const update = [retimed(timetable, change)];
      return { standard: update, legacy: update, conservative: [] };
    }
    case 'added':
      return { standard: added(timetable, change, 'standard'), legacy: added(timetable, change, 'legacy'), conservative: [] };
  }
}

export function withoutRepeats<T extends { readonly id: string }>(entities: readonly T[]): T[] {
  return [...new Map(entities.map((entity) => [entity.id, entity])).values()];
}

function updateOf(
  timetable: Timetable,
  { trip, serviceDate, startTime }: ScheduledRun,
  relationship: 'SCHEDULED' | 'CANCELED',
  stopTimeUpdate: StopTimeUpdate[],
  tripHeadsign?: string,
): FeedEntity {
  const descriptor: TripDescriptor = {
    tripId: trip.id,
    routeId: timetable.routes[trip.pattern.route].id,
    directionId: trip.directionId,
    startDate: serviceDate,
    startTime: trip.frequency && clockTime(startTime),
    // A trip that runs to a headway may not call itself SCHEDULED.
    scheduleRelationship: relationship === 'SCHEDULED' && trip.frequency === 'headway' ? undefined : relationship,
  };
  return {
    id: ['stopgap:run', serviceDate, clockTime(startTime), trip.id].join(':'),
    tripUpdate: { trip: descriptor, stopTimeUpdate, tripProperties: tripHeadsign === undefined ? undefined : { tripHeadsign } },
  };
}

/** A consumer that reads no added trip can be shown one part only, so it is shown the longest. No profile crosses a cut. */
function shortened(timetable: Timetable, { run, parts }: Shortened, longestOnly: boolean): FeedEntity {
  const kept = longestOnly ? parts.reduce((longest, part) => (part.length > longest.length ? part : longest)) : parts[0];
  const skipped = everyPosition(run)
    .filter((position) => !kept.includes(position))
    .map((position): StopTimeUpdate => ({
      stopSequence: run.trip.sequences[position],
      stopId: timetable.stops[run.pattern.stops[position]].id,
      scheduleRelationship: 'SKIPPED',
    }));
  const last = kept[kept.length - 1];
  const endsEarly = last < run.pattern.stops.length - 1;
  return updateOf(timetable, run, 'SCHEDULED', skipped, endsEarly ? headsignAt(timetable, run, last) : undefined);
}

function retimed(timetable: Timetable, { run, delay }: Retimed): FeedEntity {
  const calls = callsOf(timetable, run, everyPosition(run), { delay });
  const updates = calls.map((call) => timedStop(call, run.trip.sequences[call.position], false));
  return updateOf(timetable, run, 'SCHEDULED', updates);
}

function added(timetable: Timetable, { trip, polyline }: Added, profile: Profile): FeedEntity[] {
  const standard = profile === 'standard';
  const startTime = trip.calls[0].departure - originOf(timetable, trip.feed, trip.serviceDate);
  const shapeId = standard ? trip.shapeId : undefined;
  const update: FeedEntity = {
    id: `stopgap:new:${trip.id}`,
    tripUpdate: {
      trip: {
        tripId: trip.id,
        routeId: trip.routeId,
        directionId: trip.directionId,
        startDate: trip.serviceDate,
        startTime: startTime >= 0 && startTime <= LATEST_START_TIME ? clockTime(startTime) : undefined,
        scheduleRelationship: standard ? 'NEW' : 'ADDED',
      },
      stopTimeUpdate: trip.calls.map((call, position) => timedStop(call, position + 1, standard, restrictionsOf(call))),
      tripProperties: { tripHeadsign: trip.headsign, shapeId },
    },
  };
  if (shapeId === undefined || polyline === undefined) return [update];
  return [{ id: `stopgap:shape:${shapeId}`, shape: { shapeId, encodedPolyline: polyline } }, update];
}

function timedStop(
  { stopId, arrival, departure }: Call,
  stopSequence: number,
  asScheduled: boolean,
  stopTimeProperties?: StopTimeUpdate['stopTimeProperties'],
): StopTimeUpdate {
  return {
    stopSequence,
    stopId,
    arrival: { time: arrival, scheduledTime: asScheduled ? arrival : undefined },
    departure: { time: departure, scheduledTime: asScheduled ? departure : undefined },
    scheduleRelationship: 'SCHEDULED',
    stopTimeProperties,
  };
}

function restrictionsOf({ noPickup, noDropOff }: Call): StopTimeUpdate['stopTimeProperties'] {
  return noPickup || noDropOff ? { pickupType: noPickup && 'NONE', dropOffType: noDropOff && 'NONE' } : undefined;
}
