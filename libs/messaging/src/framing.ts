/**
 * Messages over the record limit. One that fits is written as it is. A larger one is gzipped; if it is still too large,
 * it is cut into chunks, which a record under the message's own key then lists. Every chunk has a key of its own, so
 * compaction cannot mix two messages, and a writer that dies half way leaves the message before it whole.
 */
import { randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import { gunzipSync, gzip } from 'node:zlib';
import { isFromAgency } from '#events';
import type { Headers, NewRecord, StoredRecord } from './transport.js';

const ENCODING = 'stopgap-encoding';
const CHUNKS = 'stopgap-chunks';
const CHUNK_MARK = '/~chunk/';

const MAX_MESSAGE_BYTES = 256 * 1024 * 1024;

/** A writer sends a message's chunks back to back, so any that are this much older than the newest record were abandoned. */
export const ABANDONED_AFTER_MS = 10 * 60_000;

export interface Message extends StoredRecord {
  readonly value: Buffer;
  /** Why the message could not be unpacked. `value` is then what was stored. */
  readonly fault?: string;
}

export function isChunk(record: NewRecord): boolean {
  return record.key.includes(CHUNK_MARK);
}

/** The keys of the chunks that a record lists. */
export function chunkKeysOf({ key, headers }: NewRecord): string[] {
  const [, id, count] = /^([\w-]+):(\d{1,5})$/.exec(headers[CHUNKS] ?? '') ?? [];
  return Array.from({ length: Number(count ?? 0) }, (_, index) => `${key}${CHUNK_MARK}${id}/${index}`);
}

export async function pack(key: string, value: Buffer, headers: Headers, maxBytes: number): Promise<NewRecord[]> {
  if (value.length <= maxBytes) return [{ key, value, headers }];
  if (value.length > MAX_MESSAGE_BYTES)
    throw new Error(`A message of ${value.length} bytes passes the limit of ${MAX_MESSAGE_BYTES}`);
  const packed = await promisify(gzip)(value, { level: 3 });
  const packedHeaders = { ...headers, [ENCODING]: 'gzip' };
  if (packed.length <= maxBytes) return [{ key, value: packed, headers: packedHeaders }];

  const listing = `${randomUUID()}:${Math.ceil(packed.length / maxBytes)}`;
  const list = { key, value: Buffer.from(listing), headers: { ...packedHeaders, [CHUNKS]: listing } };
  const chunks = chunkKeysOf(list).map((chunkKey, index) => ({
    key: chunkKey,
    value: packed.subarray(index * maxBytes, (index + 1) * maxBytes),
    headers: { [ENCODING]: 'chunk' },
  }));
  return [...chunks, list];
}

function inflate(record: StoredRecord, packed: Buffer): Message {
  const headers = Object.fromEntries(Object.entries(record.headers).filter(([name]) => name !== ENCODING && name !== CHUNKS));
  try {
    return { ...record, headers, value: gunzipSync(packed, { maxOutputLength: MAX_MESSAGE_BYTES }) };
  } catch (error) {
    return { ...record, value: packed, fault: `It is marked as gzip and cannot be unpacked: ${(error as Error).message}` };
  }
}

/** Turns the records of one partition back into messages. */
export class Unpacker {
  private readonly chunks = new Map<string, StoredRecord>();

  /** The first chunk that still waits for its list. A reader that resumes must start there. */
  get heldOffset(): number {
    return Math.min(...[...this.chunks.values()].map((chunk) => chunk.offset));
  }

  /**
   * Gives nothing for a chunk, for the deletion of a snapshot, and for a replaced message whose chunks have been compacted
   * away. An agency's tombstone becomes an empty message with the header `tombstone`.
   */
  accept(record: StoredRecord): Message | undefined {
    for (const [key, chunk] of this.chunks) {
      if (record.writtenAtMs - chunk.writtenAtMs > ABANDONED_AFTER_MS) this.chunks.delete(key);
    }
    if (isChunk(record)) {
      if (record.value) this.chunks.set(record.key, record);
      else this.chunks.delete(record.key);
      return undefined;
    }
    if (!record.value) {
      const headers = { ...record.headers, tombstone: 'true' };
      return isFromAgency(record.topic) ? { ...record, headers, value: Buffer.alloc(0) } : undefined;
    }
    if (record.headers[ENCODING] !== 'gzip') return record as Message;

    const keys = chunkKeysOf(record);
    if (keys.length === 0) return inflate(record, record.value);
    const parts = keys.flatMap((key) => this.chunks.get(key)?.value ?? []);
    for (const key of keys) this.chunks.delete(key);
    return parts.length === keys.length ? inflate(record, Buffer.concat(parts)) : undefined;
  }
}
