import bindings from 'gtfs-realtime-bindings';
import type { EpochSeconds } from '#time';
import { decodeEntity } from './protobuf.js';

const wire = bindings.transit_realtime;

// A feed for people: the specification's field names, enumerations by name, and one entity a line.
// As with the protobuf, the whole is the header's text followed by the entities' text.

export function headerAsJson(timestamp: EpochSeconds): string {
  return `{"header":${JSON.stringify({ gtfs_realtime_version: '2.0', incrementality: 'FULL_DATASET', timestamp })},"entity":[`;
}

/** Takes an encoded entity, so that the JSON shows what a consumer of the protobuf reads. Extensions are left out. */
export function entityAsJson(encoded: Uint8Array): string {
  const entity = wire.FeedEntity.toObject(decodeEntity(encoded), { enums: String, longs: Number });
  return JSON.stringify(withSnakeCaseKeys(entity));
}

/** Follows the header's text, and closes the document. */
export function joinJsonEntities(entities: readonly string[]): string {
  return `${entities.map((entity) => `\n${entity}`).join(',')}\n]}\n`;
}

const snakeCaseOf = new Map<string, string>();

function snakeCase(key: string): string {
  let name = snakeCaseOf.get(key);
  if (name === undefined) snakeCaseOf.set(key, (name = key.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`)));
  return name;
}

function withSnakeCaseKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withSnakeCaseKeys);
  if (typeof value !== 'object' || value === null) return value;
  const renamed: Record<string, unknown> = {};
  for (const [key, inner] of Object.entries(value)) renamed[snakeCase(key)] = withSnakeCaseKeys(inner);
  return renamed;
}
