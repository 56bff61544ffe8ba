import { gunzipSync } from 'node:zlib';
import { decodeText, InputError, MEGABYTE, readBytes, sourceLabel } from '#files';
import type { EntityCache } from './entity-cache.js';
import { readJsonFeed } from './feed.js';
import { UnreadableFeed, type AlertFeed } from './model.js';
import { readProtobuf } from './protobuf.js';

export interface ReadOptions {
  /** The limit on the message, both as it comes and unzipped. */
  readonly maxBytes?: number;
  /** For a source that is read again and again. */
  readonly cache?: EntityCache;
}

const DEFAULT_MAX_BYTES = 16 * MEGABYTE;
/** The tag of field 1, which both a feed and an entity start with. It is also a line feed. */
const FIRST_PROTOBUF_BYTE = 0x0a;

/** Reads protobuf or JSON, gzipped or not, holding a feed or single entities. Throws UnreadableFeed. */
export function decodeAlerts(bytes: Uint8Array, { maxBytes = DEFAULT_MAX_BYTES, cache }: ReadOptions = {}): AlertFeed {
  if (bytes.length > maxBytes) throw tooLarge(maxBytes);
  const content = bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzip(bytes, maxBytes) : bytes;
  if (content.length === 0) throw new UnreadableFeed('empty', 'it is empty; a feed with no alerts still has a header');
  return read(content, cache);
}

/** Reads a file or a URL. Throws InputError. */
export async function readAlerts(source: string, { maxBytes = DEFAULT_MAX_BYTES }: ReadOptions = {}): Promise<AlertFeed> {
  const bytes = await readBytes(source, { maxBytes });
  try {
    return decodeAlerts(bytes, { maxBytes });
  } catch (error) {
    if (!(error instanceof UnreadableFeed)) throw error;
    throw new InputError(`Cannot read alerts from ${sourceLabel(source)}: ${error.message}.`);
  }
}

function tooLarge(maxBytes: number): UnreadableFeed {
  return new UnreadableFeed('too-large', `it is larger than the limit of ${+(maxBytes / MEGABYTE).toFixed(3)} MB`);
}

function gunzip(bytes: Uint8Array, maxBytes: number): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: maxBytes });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(maxBytes);
    throw new UnreadableFeed('bad-gzip', `it is damaged gzip: ${(error as Error).message}`);
  }
}

function read(bytes: Uint8Array, cache: EntityCache | undefined): AlertFeed {
  if (bytes[0] !== FIRST_PROTOBUF_BYTE) return readText(bytes) ?? readProtobuf(bytes, cache);
  try {
    return readProtobuf(bytes, cache);
  } catch (error) {
    const feed = readText(bytes);
    if (!feed) throw error;
    return feed;
  }
}

/** Undefined for bytes that are not text. */
function readText(bytes: Uint8Array): AlertFeed | undefined {
  const text = findText(bytes)?.trim();
  if (text === undefined) return undefined;
  if (text === '') throw new UnreadableFeed('empty', 'it holds only white space');
  if (text.startsWith('<'))
    throw new UnreadableFeed('html', 'it is an HTML or XML page, not a feed; the server may have sent an error');
  if (!/^[{[]/.test(text)) throw new UnreadableFeed('not-a-feed', 'it is text, but neither JSON nor binary protobuf');
  return readJsonFeed(parseJson(text));
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new UnreadableFeed('bad-json', `it is not valid JSON: ${placeOf(text, (error as Error).message)}`);
  }
}

function findText(bytes: Uint8Array): string | undefined {
  try {
    const text = decodeText(bytes);
    // eslint-disable-next-line no-control-regex -- protobuf's tags and lengths are control characters
    return /[\x00-\x08\x0e-\x19]/.test(text.slice(0, 200)) ? undefined : text;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Node 20 gives the offset of a JSON error, and people need the line. */
function placeOf(text: string, message: string): string {
  return message.replace(
    / in JSON at position (\d+).*/s,
    (_, offset: string) => ` on line ${text.slice(0, +offset).split('\n').length}`,
  );
}
