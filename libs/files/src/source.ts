import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { download, isUrl, sourceLabel } from './download.js';
import { InputError } from './input-error.js';
import { formatBytes, LIMITS, MEGABYTE } from './limits.js';

export interface ReadOptions {
  readonly maxBytes?: number;
  /** How long the server of a URL may take to start its answer. */
  readonly answerSeconds?: number;
}

/** `readBytes`, or something that stands in for it. */
export type ReadSource = (source: string, options?: ReadOptions) => Promise<Buffer>;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such file or folder',
  EACCES: 'permission to read it is denied',
  EISDIR: 'this is a folder, and a file is needed',
};

/** Turns a failure of the file system into a message for the user. */
export function unreadable(path: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new InputError(`${path}: ${CAUSES[code] ?? `cannot be read (${message})`}.`, { cause: error });
}

export function tooLarge(label: string, maxBytes: number): InputError {
  return new InputError(`${label} is larger than the limit of ${formatBytes(maxBytes)}.`);
}

async function collect(chunks: AsyncIterable<Uint8Array>, label: string, maxBytes: number): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge(label, maxBytes);
    parts.push(chunk);
  }
  return Buffer.concat(parts, size);
}

export async function* fileChunks(path: string): AsyncGenerator<Uint8Array> {
  try {
    yield* createReadStream(path, { highWaterMark: MEGABYTE / 4 });
  } catch (error) {
    throw unreadable(path, error);
  }
}

async function readLocal(path: string, maxBytes: number): Promise<Buffer> {
  try {
    const stats = await stat(path);
    // A pipe does not know its size.
    if (!stats.isFile()) return await collect(fileChunks(path), path, maxBytes);
    if (stats.size > maxBytes) throw tooLarge(path, maxBytes);
    return await readFile(path);
  } catch (error) {
    throw unreadable(path, error);
  }
}

async function gunzipped(bytes: Buffer, label: string, maxBytes: number): Promise<Buffer> {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return await promisify(gunzip)(bytes, { maxOutputLength: maxBytes });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(`${label}, once unpacked,`, maxBytes);
    throw new InputError(`${label} is a damaged gzip file (${(error as Error).message}).`);
  }
}

/** The content of a file or an http(s) URL, unpacked if it is gzipped. `maxBytes` holds before and after unpacking. */
export async function readBytes(source: string, options: ReadOptions = {}): Promise<Buffer> {
  const { maxBytes = LIMITS.fileBytes, answerSeconds } = options;
  const label = sourceLabel(source);
  if (!isUrl(source)) return gunzipped(await readLocal(source, maxBytes), label, maxBytes);
  const bodyOf = (response: Response): Buffer | Promise<Buffer> => {
    if (Number(response.headers.get('content-length')) > maxBytes) throw tooLarge(label, maxBytes);
    return response.body ? collect(response.body, label, maxBytes) : Buffer.alloc(0);
  };
  return gunzipped(await download(source, 'GET', bodyOf, answerSeconds), label, maxBytes);
}
