import protobuf from 'protobufjs/minimal.js';

/** Every entity that Stopgap publishes has an id that starts so. */
export const OWN_PREFIX = 'stopgap:';

/** Field 9731 of an Alert or a TripUpdate, in the range that the specification leaves for private use. It holds the entity's id. */
const MARK_TAG = (9731 << 3) | 2;

/** A field to add to an alert or a trip update, by which it is known again after an aggregator has given it another id. */
export function ownMark(id: string): Uint8Array {
  return protobuf.Writer.create().uint32(MARK_TAG).string(id).finish();
}

const markTag = Buffer.from(protobuf.Writer.create().uint32(MARK_TAG).finish());

function isMarked(message: unknown): boolean {
  const fields = (message as { $unknowns?: unknown } | null | undefined)?.$unknowns;
  const isMark = (field: unknown): boolean =>
    field instanceof Uint8Array && markTag.equals(field.subarray(0, markTag.length)) && Buffer.from(field).includes(OWN_PREFIX);
  return Array.isArray(fields) && fields.some(isMark);
}

/** Whether an entity, decoded from protobuf or JSON, is one that Stopgap published. An aggregator may have prefixed its id. */
export function isOwnEntity(entity: unknown): boolean {
  const { id, alert, tripUpdate } = (entity ?? {}) as Record<string, unknown>;
  return (typeof id === 'string' && id.includes(OWN_PREFIX)) || isMarked(alert) || isMarked(tripUpdate);
}
