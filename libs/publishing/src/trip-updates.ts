import type { Call } from '#events';
import type { FeedEntity, StopTimeUpdate, TripDescriptor, TripUpdate } from '#realtime';
import type { ScheduledRun, Timetable } from '#schedule';
import { FEED_PROFILES } from '#settings';
import { clockTime, HOUR, type Seconds } from '#time';
import { originOf } from './service-days.js';
import {
  callsOf,
  everyPosition,
  headsignAt,
  type Added,
  type AddedCall,
  type Retimed,
  type Shortened,
  type TripChange,
} from './trip-change.js';

export const PROFILES = FEED_PROFILES;
export type Profile = (typeof PROFILES)[number];

export function byProfile<Value>(valueOf: (profile: Profile) => Value): Record<Profile, Value> {
  return Object.fromEntries(PROFILES.map((profile) => [profile, valueOf(profile)])) as Record<Profile, Value>;
}

/** Validators refuse a later `start_time`. */
const LATEST_START_TIME = 30 * HOUR - 1;

/**
 * The entities that state one change in each profile. Profiles that agree get the very same array, so that work on it is done
 * once. Trips that share a path each give its shape, under one entity id.
 */
export function entitiesOf(timetable: Timetable, change: TripChange): Record<Profile, readonly FeedEntity[]> {
  const alike = (standard: FeedEntity[]): Record<Profile, readonly FeedEntity[]> => byProfile(() => standard);
  switch (change.kind) {
    case 'cancelled': {
      const update = alike([updateOf(timetable, change.run, 'CANCELED', [])]);
      if (!change.replaced) return update;
      return { ...update, conservative: [], otp: change.keepsId ? [] : [updateOf(timetable, change.run, 'DELETED', [])] };
    }
    case 'shortened': {
      const update = alike([shortened(timetable, change, false)]);
      return change.parts.length > 1 ? { ...update, conservative: [shortened(timetable, change, true)] } : update;
    }
    case 'retimed':
      return { ...alike([retimed(timetable, change)]), conservative: [] };
    case 'added': {
      const standard = added(timetable, change, 'NEW');
      const otp = change.keepsId ? added(timetable, change, 'REPLACEMENT') : standard;
      return { ...alike(standard), legacy: added(timetable, change, 'ADDED'), conservative: [], otp };
    }
  }
}

export function withoutRepeats<T extends { readonly id: string }>(entities: readonly T[]): T[] {
  return [...new Map(entities.map((entity) => [entity.id, entity])).values()];
}

function updateOf(
  timetable: Timetable,
  { trip, serviceDate, startTime }: ScheduledRun,
  relationship: 'SCHEDULED' | 'CANCELED' | 'DELETED',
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

function added(timetable: Timetable, { trip, polyline, run, live }: Added, kind: 'NEW' | 'ADDED' | 'REPLACEMENT'): FeedEntity[] {
  const standard = kind !== 'ADDED';
  const replaced = kind === 'REPLACEMENT' ? run : undefined;
  const startTime = replaced?.startTime ?? trip.calls[0].departure - originOf(timetable, trip.feed, trip.serviceDate);
  const shapeId = standard ? trip.shapeId : undefined;
  const update: FeedEntity = {
    id: `stopgap:new:${trip.id}`,
    tripUpdate: {
      trip: {
        tripId: (replaced?.trip ?? trip).id,
        routeId: trip.routeId,
        directionId: (replaced?.trip ?? trip).directionId,
        startDate: trip.serviceDate,
        startTime: startTime >= 0 && startTime <= LATEST_START_TIME ? clockTime(startTime) : undefined,
        scheduleRelationship: kind,
      },
      vehicle: vehicleOf(trip.wheelchairAccessible, live?.vehicle),
      stopTimeUpdate: trip.calls.map((call, position) =>
        timedStop(call, position + 1, standard, propertiesOf(call), live?.delay),
      ),
      tripProperties: { tripHeadsign: trip.headsign, tripShortName: trip.shortName, shapeId },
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
  delay: Seconds = 0,
): StopTimeUpdate {
  return {
    stopSequence,
    stopId,
    arrival: { time: arrival + delay, scheduledTime: asScheduled ? arrival : undefined },
    departure: { time: departure + delay, scheduledTime: asScheduled ? departure : undefined },
    scheduleRelationship: 'SCHEDULED',
    stopTimeProperties,
  };
}

function vehicleOf(isAccessible: boolean | undefined, known: TripUpdate['vehicle']): TripUpdate['vehicle'] {
  return isAccessible === undefined
    ? known
    : { ...known, wheelchairAccessible: isAccessible ? 'WHEELCHAIR_ACCESSIBLE' : 'WHEELCHAIR_INACCESSIBLE' };
}

const ON_REQUEST = { 2: 'PHONE_AGENCY', 3: 'COORDINATE_WITH_DRIVER' } as const;

function propertiesOf(call: AddedCall): StopTimeUpdate['stopTimeProperties'] {
  const pickupType = call.noPickup ? 'NONE' : call.pickupType && ON_REQUEST[call.pickupType];
  const dropOffType = call.noDropOff ? 'NONE' : call.dropOffType && ON_REQUEST[call.dropOffType];
  return (pickupType ?? dropOffType ?? call.headsign) ? { pickupType, dropOffType, stopHeadsign: call.headsign } : undefined;
}
