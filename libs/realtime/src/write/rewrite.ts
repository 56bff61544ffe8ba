import bindings from 'gtfs-realtime-bindings';
import type { ForeignEntity, ForeignStop } from '../read/foreign-feed.js';
import type { StopTimeUpdate, TripDescriptor } from './entities.js';
import { decodeEntity, encodeMarked } from './protobuf.js';

const { TripDescriptor: WireTrip, TripUpdate } = bindings.transit_realtime;

export interface UpdateEdit {
  readonly id: string;
  /** In place of the producer's. */
  readonly trip?: TripDescriptor;
  /** One of the producer's goes out as it came, but for its sequence. */
  readonly stops: readonly (StopTimeUpdate | ForeignStop)[];
  readonly headsign?: string;
}

/** Another producer's trip update with other stops. All else in it is kept, extensions included. */
export function rewriteUpdate({ bytes }: ForeignEntity, { id, trip, stops, headsign }: UpdateEdit): Buffer {
  const entity = decodeEntity(bytes);
  const update = entity.tripUpdate!;
  const original = update.stopTimeUpdate ?? [];
  update.stopTimeUpdate = stops.map((stop) => {
    if (!('relationship' in stop)) return TripUpdate.StopTimeUpdate.fromObject(stop);
    const { index, stopSequence, stopId, relationship } = stop;
    if (index === undefined)
      return TripUpdate.StopTimeUpdate.fromObject({ stopSequence, stopId, scheduleRelationship: relationship });
    return Object.assign(original[index], stopSequence === undefined ? {} : { stopSequence });
  });
  if (trip) update.trip = WireTrip.fromObject(trip);
  if (headsign !== undefined) (update.tripProperties ??= {}).tripHeadsign = headsign;
  entity.id = id;
  return encodeMarked(entity);
}
