import bindings, { type transit_realtime } from 'gtfs-realtime-bindings';
import protobuf from 'protobufjs/minimal.js';
import { isEntity } from './feed.js';
import { UnreadableFeed } from './model.js';

const { FeedEntity, FeedMessage } = bindings.transit_realtime;

const MERCURY_ALERT_FIELD = 1001;
const ALERT_TYPE_FIELD = 3;
const LENGTH_DELIMITED = 2;

/** A FeedMessage or a single FeedEntity. Nothing in the bytes says which, but only one of them can have its required fields. */
export function decodeProtobuf(bytes: Uint8Array): unknown {
  try {
    const message = FeedMessage.decode(bytes);
    message.entity.forEach(exposeMercury);
    return message;
  } catch (error) {
    const entity = findEntity(bytes);
    if (entity) return entity;
    const cause = error instanceof RangeError ? 'it is cut short' : (error as Error).message;
    throw new UnreadableFeed('bad-protobuf', `it is not a whole GTFS-Realtime protobuf message: ${cause}`);
  }
}

function findEntity(bytes: Uint8Array): unknown {
  try {
    const entity = FeedEntity.decode(bytes);
    exposeMercury(entity);
    return isEntity(entity) ? entity : undefined;
  } catch {
    return undefined;
  }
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
