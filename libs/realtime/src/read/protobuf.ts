import bindings, { type transit_realtime } from 'gtfs-realtime-bindings';
import protobuf from 'protobufjs/minimal.js';
import type { EntityCache } from './entity-cache.js';
import { feedOf, isEntity, readEntity, type Entity } from './feed.js';
import { Fields } from './fields.js';
import { UnreadableFeed, type AlertFeed } from './model.js';

const { FeedEntity, FeedHeader } = bindings.transit_realtime;

const LENGTH_DELIMITED = 2;
const HEADER_TAG = (1 << 3) | LENGTH_DELIMITED;
const ENTITY_TAG = (2 << 3) | LENGTH_DELIMITED;
const MERCURY_ALERT_FIELD = 1001;
const ALERT_TYPE_FIELD = 3;

/** A FeedMessage or a single FeedEntity. Nothing in the bytes says which, but only one of them can have its required fields. */
export function readProtobuf(bytes: Uint8Array, cache?: EntityCache): AlertFeed {
  // A header opens with the tag of its version, where an entity has the first letter of its id.
  const single = findField(bytes, 1)?.[0] === HEADER_TAG ? undefined : findSingle(bytes, cache);
  if (single) return feedOf([single]);
  try {
    return readMessage(bytes, cache);
  } catch (error) {
    const cause = error instanceof RangeError ? 'it is cut short' : (error as Error).message;
    throw new UnreadableFeed('bad-protobuf', `it is not a whole GTFS-Realtime protobuf message: ${cause}`);
  }
}

/** Splits the message here rather than in the bindings, so that an entity that was seen before need not be decoded again. */
function readMessage(bytes: Uint8Array, cache?: EntityCache): AlertFeed {
  const reader = protobuf.Reader.create(bytes);
  const entities: Entity[] = [];
  let header: Fields | undefined;
  while (reader.pos < reader.len) {
    const tag = reader.uint32();
    if (tag === HEADER_TAG) header = new Fields(FeedHeader.decode(reader.bytes()), 'header');
    else if (tag === ENTITY_TAG) entities.push(cached(reader.bytes(), cache, (entity) => readEntity(entity, entities.length)));
    // Fields 0, 1 and 2 of any other kind are damage, not an extension.
    else if (tag >>> 3 <= 2) throw new Error(`field ${tag >>> 3} is of the wrong kind`);
    else reader.skipType(tag & 7);
  }
  if (!header) throw new Error('it has no header');
  return feedOf(entities, header);
}

function findSingle(bytes: Uint8Array, cache?: EntityCache): Entity | undefined {
  try {
    return cached(bytes, cache, (entity) => {
      if (!isEntity(entity)) throw new Error('It has no content');
      return readEntity(entity);
    });
  } catch {
    return undefined;
  }
}

function cached(bytes: Uint8Array, cache: EntityCache | undefined, read: (entity: unknown) => Entity): Entity {
  const decode = (): Entity => {
    const entity = FeedEntity.decode(bytes);
    exposeMercury(entity);
    return read(entity);
  };
  return cache ? cache.get(bytes, decode) : decode();
}

/** The bindings keep an extension as raw bytes. This puts New York's where its JSON has it. */
function exposeMercury({ alert }: transit_realtime.IFeedEntity): void {
  for (const field of alert?.$unknowns ?? []) {
    const extension = findField(field, MERCURY_ALERT_FIELD);
    const alertType = extension && findField(extension, ALERT_TYPE_FIELD);
    if (alertType) Object.assign(alert!, { mercuryAlert: { alertType: new TextDecoder().decode(alertType) } });
  }
}

function findField(bytes: Uint8Array, number: number): Uint8Array | undefined {
  const reader = protobuf.Reader.create(bytes);
  try {
    while (reader.pos < reader.len) {
      const tag = reader.uint32();
      if (tag === ((number << 3) | LENGTH_DELIMITED)) return reader.bytes();
      reader.skipType(tag & 7);
    }
  } catch {
    // Another producer may use the same field number for something that is no message.
  }
  return undefined;
}
