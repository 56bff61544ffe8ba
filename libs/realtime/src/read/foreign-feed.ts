import bindings, { type transit_realtime } from 'gtfs-realtime-bindings';
import protobuf from 'protobufjs/minimal.js';
import type { EpochSeconds } from '#time';
import { ENTITY_TAG, HEADER_TAG } from '../write/protobuf.js';

const wire = bindings.transit_realtime;
const { SCHEDULED, UNSCHEDULED, DUPLICATED } = wire.TripDescriptor.ScheduleRelationship;
const { SKIPPED } = wire.TripUpdate.StopTimeUpdate.ScheduleRelationship;

/** What another producer's trip update says of its trip. The specification lets it leave out any of these. */
export interface ForeignUpdate {
  readonly tripId?: string;
  readonly routeId?: string;
  readonly directionId?: number;
  readonly startDate?: string;
  readonly startTime?: string;
  /** It is about a copy of the trip that it names, not about that trip. */
  readonly isCopy: boolean;
  /** It gives times alone, which age; a cancellation or a skipped stop does not. */
  readonly isPrediction: boolean;
  readonly timestamp?: EpochSeconds;
  /** The first absolute time that it predicts. */
  readonly firstTime?: EpochSeconds;
}

export interface ForeignEntity {
  readonly id: string;
  /** As it came, extensions and all, and ready to follow a header. */
  readonly bytes: Uint8Array;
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
        const { id, tripUpdate } = wire.FeedEntity.decode(reader.bytes());
        entities.push({ id, bytes: bytes.subarray(start, reader.pos), update: tripUpdate ? describe(tripUpdate) : undefined });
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

function describe({ trip, stopTimeUpdate, timestamp }: transit_realtime.ITripUpdate): ForeignUpdate {
  const stops = stopTimeUpdate ?? [];
  const named = trip.modifiedTrip ? { ...trip.modifiedTrip, tripId: trip.modifiedTrip.affectedTripId } : trip;
  const first = stops.find(({ arrival, departure }) => timeOf(arrival?.time) ?? timeOf(departure?.time));
  return {
    tripId: named.tripId || undefined,
    routeId: trip.routeId || undefined,
    directionId: Object.hasOwn(trip, 'directionId') ? trip.directionId! : undefined,
    startDate: named.startDate || undefined,
    startTime: named.startTime || undefined,
    isCopy: trip.scheduleRelationship === DUPLICATED,
    isPrediction:
      (trip.scheduleRelationship === SCHEDULED || trip.scheduleRelationship === UNSCHEDULED) &&
      stops.every((stop) => stop.scheduleRelationship !== SKIPPED),
    timestamp: timeOf(timestamp),
    firstTime: timeOf(first?.arrival?.time) ?? timeOf(first?.departure?.time),
  };
}
