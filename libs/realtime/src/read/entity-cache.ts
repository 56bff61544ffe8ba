import { MEGABYTE } from '#files';
import type { Entity } from './feed.js';

/** Holds a large agency's whole feed several times over. */
const GENERATION_BYTES = 4 * MEGABYTE;
/** About what a small entity's objects take, over its bytes. */
const OVERHEAD_BYTES = 500;

/**
 * The protobuf entities that were read lately, by their bytes. One poll repeats nearly all of the last, and a repeat gives
 * the very same Alert object, so work on it can be kept too. An entity that two generations have not seen is forgotten.
 */
export class EntityCache {
  private young = new Map<string, Entity>();
  private old = new Map<string, Entity>();
  private youngBytes = 0;

  get(bytes: Uint8Array, read: () => Entity): Entity {
    const key = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
    const known = this.young.get(key);
    if (known) return known;
    const entity = this.old.get(key) ?? read();
    this.youngBytes += bytes.length + OVERHEAD_BYTES;
    if (this.youngBytes > GENERATION_BYTES) {
      this.old = this.young;
      this.young = new Map();
      this.youngBytes = bytes.length;
    }
    this.young.set(key, entity);
    return entity;
  }
}
