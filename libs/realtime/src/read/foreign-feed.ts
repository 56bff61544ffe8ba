import bindings, { type transit_realtime } from 'gtfs-realtime-bindings';
import protobuf from 'protobufjs/minimal.js';
import type { EpochSeconds, Seconds } from '#time';
import type { Vehicle } from '../write/entities.js';
import { isOwnEntity } from '../write/own.js';
import { decodeEntity, ENTITY_TAG, HEADER_TAG } from '../write/protobuf.js';

const wire = bindings.transit_realtime;
const TRIP_KINDS = wire.TripDescriptor.ScheduleRelationship;
const STOP_KINDS = wire.TripUpdate.StopTimeUpdate.ScheduleRelationship;
const { NONE } = wire.TripUpdate.StopTimeUpdate.StopTimeProperties.DropOffPickupType;

export interface ForeignEvent {
  readonly time?: EpochSeconds;
  readonly delay?: Seconds;
}

export interface ForeignStop {
  /** Its place among the update's stops. */
  readonly index?: number;
  readonly stopSequence?: number;
  readonly stopId?: string;
  readonly relationship: keyof typeof STOP_KINDS;
  readonly arrival?: ForeignEvent;
  readonly departure?: ForeignEvent;
  readonly noPickup?: boolean;
  readonly noDropOff?: boolean;
}

export interface ForeignDetails {
  readonly stops: readonly ForeignStop[];
  /** Of the whole trip. */
  readonly delay?: Seconds;
  readonly vehicle?: Vehicle;
  readonly headsign?: string;
  /** When a DUPLICATED trip runs. */
  readonly copy: { readonly startDate?: string; readonly startTime?: string };
}

/** What another producer's trip update says of its trip. The specification lets it leave out any of these. */
export interface ForeignUpdate {
  readonly tripId?: string;
  readonly routeId?: string;
  readonly directionId?: number;
  readonly startDate?: string;
  readonly startTime?: string;
  readonly relationship: keyof typeof TRIP_KINDS;
  /** It is about the trip as a TripModifications entity changes it. */
  readonly isDetoured: boolean;
  /** It gives times alone, which age; a cancellation or a skipped stop does not. */
  readonly isPrediction: boolean;
  readonly timestamp?: EpochSeconds;
  /** The first absolute time that it predicts. */
  readonly firstTime?: EpochSeconds;
  /** Decodes the rest, which few updates of a feed are needed for. */
  read(): ForeignDetails;
}

export interface ForeignEntity {
  readonly id: string;
  /** As it came, extensions and all, and ready to follow a header. */
  readonly bytes: Uint8Array;
  /** Stopgap published it, and it has come back. */
  readonly isOwn: boolean;
  readonly update?: ForeignUpdate;
}

export interface ForeignFeed {
  readonly timestamp?: EpochSeconds;
  readonly headerExtensions: Uint8Array;
  readonly entities: readonly ForeignEntity[];
}

/** Splits another producer's protobuf feed into entities that can be written again untouched. Throws if it is not a whole feed. */
export function splitFeed(bytes: Uint8Array): ForeignFeed {
  const reader = protobuf.Reader.create(bytes);
  const entities: ForeignEntity[] = [];
  let header: (transit_realtime.FeedHeader & { $unknowns?: Uint8Array[] }) | undefined;
  try {
    while (reader.pos < reader.len) {
      const start = reader.pos;
      const tag = reader.uint32();
      if (tag === HEADER_TAG) {
        header = wire.FeedHeader.decode(reader.bytes());
      } else if (tag === ENTITY_TAG) {
        const entity = wire.FeedEntity.decode(reader.bytes());
        const own = bytes.subarray(start, reader.pos);
        const update = entity.tripUpdate ? describe(entity.tripUpdate, own) : undefined;
        entities.push({ id: entity.id, bytes: own, isOwn: isOwnEntity(entity), update });
      } else {
        reader.skipType(tag & 7);
      }
    }
  } catch (cause) {
    throw new Error('it is not GTFS-Realtime protobuf, or is cut short', { cause });
  }
  if (!header) throw new Error('it has no GTFS-Realtime header');
  if (header.incrementality !== wire.FeedHeader.Incrementality.FULL_DATASET) throw new Error('it is not a full data set');
  return { timestamp: timeOf(header.timestamp), headerExtensions: Buffer.concat(header.$unknowns ?? []), entities };
}

/** An absent time decodes as a `Long` of zero. */
function timeOf(time: number | { toString(): string } | null | undefined): EpochSeconds | undefined {
  return Number(time?.toString()) || undefined;
}

function describe({ trip, stopTimeUpdate, timestamp }: transit_realtime.ITripUpdate, bytes: Uint8Array): ForeignUpdate {
  const relationship = (TRIP_KINDS[trip.scheduleRelationship ?? 0] ?? 'SCHEDULED') as ForeignUpdate['relationship'];
  const stops = stopTimeUpdate ?? [];
  const named = trip.modifiedTrip ? { ...trip.modifiedTrip, tripId: trip.modifiedTrip.affectedTripId } : trip;
  const first = stops.find(({ arrival, departure }) => timeOf(arrival?.time) ?? timeOf(departure?.time));
  return {
    tripId: named.tripId || undefined,
    routeId: trip.routeId || undefined,
    directionId: given(trip, 'directionId'),
    startDate: named.startDate || undefined,
    startTime: named.startTime || undefined,
    relationship,
    isDetoured: Boolean(trip.modifiedTrip),
    isPrediction:
      (relationship === 'SCHEDULED' || relationship === 'UNSCHEDULED') &&
      stops.every((stop) => stop.scheduleRelationship !== STOP_KINDS.SKIPPED),
    timestamp: timeOf(timestamp),
    firstTime: timeOf(first?.arrival?.time) ?? timeOf(first?.departure?.time),
    read: readerOf(bytes),
  };
}

/** A function of its own, so that the decoded update is not kept alive with it. */
function readerOf(bytes: Uint8Array): () => ForeignDetails {
  let details: ForeignDetails | undefined;
  return () => (details ??= detailsOf(decodeEntity(bytes).tripUpdate!));
}

/** An absent field decodes as its default, on the prototype. */
function given<Message extends object, Field extends keyof Message>(
  message: Message,
  field: Field,
): NonNullable<Message[Field]> | undefined {
  return Object.hasOwn(message, field) ? (message[field] ?? undefined) : undefined;
}

function detailsOf(update: transit_realtime.ITripUpdate): ForeignDetails {
  const eventOf = (event?: transit_realtime.TripUpdate.IStopTimeEvent | null): ForeignEvent | undefined =>
    event ? { time: timeOf(event.time), delay: given(event, 'delay') } : undefined;
  const stops = (update.stopTimeUpdate ?? []).map((stop, index): ForeignStop => ({
    index,
    stopSequence: given(stop, 'stopSequence'),
    stopId: stop.stopId || undefined,
    relationship: (STOP_KINDS[stop.scheduleRelationship ?? 0] ?? 'SCHEDULED') as ForeignStop['relationship'],
    arrival: eventOf(stop.arrival),
    departure: eventOf(stop.departure),
    noPickup: stop.stopTimeProperties?.pickupType === NONE,
    noDropOff: stop.stopTimeProperties?.dropOffType === NONE,
  }));
  const { tripProperties: properties } = update;
  const vehicle =
    update.vehicle && wire.VehicleDescriptor.toObject(wire.VehicleDescriptor.fromObject(update.vehicle), { enums: String });
  if (vehicle?.wheelchairAccessible === 'NO_VALUE') delete vehicle.wheelchairAccessible;
  return {
    stops,
    delay: given(update, 'delay'),
    vehicle: vehicle ?? undefined,
    headsign: properties?.tripHeadsign || undefined,
    copy: { startDate: properties?.startDate || undefined, startTime: properties?.startTime || undefined },
  };
}
