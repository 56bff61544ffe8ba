import bindings, { type transit_realtime } from 'gtfs-realtime-bindings';
import protobuf from 'protobufjs/minimal.js';
import type { EpochSeconds } from '#time';
import type { FeedEntity } from './entities.js';
import { ownMark } from './own.js';

const wire = bindings.transit_realtime;

/** The tags of a FeedMessage's two fields: the field's number, then 2 for "length-delimited". */
export const HEADER_TAG = (1 << 3) | 2;
export const ENTITY_TAG = (2 << 3) | 2;

function field(tag: number, content: Uint8Array): Buffer {
  return Buffer.concat([protobuf.Writer.create().uint32(tag).uint32(content.length).finish(), content]);
}

/**
 * A feed is its encoded header followed by its encoded entities, so either can change without the other being encoded again.
 * `extensions` are further fields of the header, already encoded.
 */
export function encodeHeader(timestamp: EpochSeconds, extensions: Uint8Array = new Uint8Array()): Buffer {
  const header = { gtfsRealtimeVersion: '2.0', incrementality: wire.FeedHeader.Incrementality.FULL_DATASET, timestamp };
  return field(HEADER_TAG, Buffer.concat([wire.FeedHeader.encode(header).finish(), extensions]));
}

export function encodeEntity(entity: FeedEntity): Buffer {
  // `encode` alone would write every enumeration's name as 0; `fromObject` turns names into numbers.
  return encodeMarked(wire.FeedEntity.fromObject(entity));
}

export function encodeMarked(entity: transit_realtime.FeedEntity): Buffer {
  const content = entity.alert ?? entity.tripUpdate;
  if (content) content.$unknowns = [...(content.$unknowns ?? []), ownMark(entity.id)];
  return field(ENTITY_TAG, wire.FeedEntity.encode(entity).finish());
}

/** Takes the bytes of one entity, as they follow a header. */
export function decodeEntity(encoded: Uint8Array): transit_realtime.FeedEntity {
  const reader = protobuf.Reader.create(encoded);
  reader.uint32();
  return wire.FeedEntity.decodeDelimited(reader);
}
