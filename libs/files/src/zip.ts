import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { excerpt, InputError } from './input-error.js';
import { formatBytes, LIMITS } from './limits.js';
import { tooLarge } from './source.js';
import { decodeText } from './text.js';

/** A file in a folder or a zip. */
export interface ListedFile {
  /** From the top of the folder or zip, with `/` between its parts. */
  readonly path: string;
  /** Its name in messages. */
  readonly label: string;
  /** Unpacked. */
  readonly size: number;
  read(): AsyncIterable<Uint8Array>;
}

/** What macOS and editors leave beside the real files. */
export function isClutter(path: string): boolean {
  return path.split('/').some((part) => part === '__MACOSX' || /^\.[^.]/.test(part));
}

function damaged(label: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(`${label} is damaged or cut short (${(error as Error).message.split('. ')[0]}). Fetch the zip again.`);
}

function refuseUnsafe(entry: Entry, label: string): void {
  const { uncompressedSize: size, compressedSize: packed, compressionMethod: method } = entry;
  if (entry.isEncrypted()) throw new InputError(`${label} needs a password. Unpack the zip and give its folder.`);
  if (method !== 0 && method !== 8) {
    throw new InputError(`${label} is packed by method ${method}, not by deflate. Unpack the zip and give its folder.`);
  }
  if (size > LIMITS.tableBytes) throw tooLarge(`${label}, once unpacked,`, LIMITS.tableBytes);
  if (size > LIMITS.zipRatioFromBytes && size > packed * LIMITS.zipRatio) {
    const sizes = `${formatBytes(packed)} to ${formatBytes(size)}`;
    throw new InputError(`${label} unpacks from ${sizes}, past the limit of ${LIMITS.zipRatio} times: it looks like a zip bomb.`);
  }
}

/** yauzl holds an entry to its stated size, but checks no CRC. */
async function* readEntry(zip: ZipFile, entry: Entry, label: string): AsyncGenerator<Uint8Array> {
  refuseUnsafe(entry, label);
  let checksum = 0;
  try {
    for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error('its checksum is wrong');
  } catch (error) {
    throw damaged(label, error);
  }
}

function refuseOtherFormats(label: string, bytes: Buffer): void {
  if (bytes.length === 0) throw new InputError(`${label} is empty.`);
  if (bytes.toString('latin1', 0, 2) === 'PK') return;
  const start = excerpt(decodeText(bytes.subarray(0, 256)).trim());
  throw new InputError(
    start.startsWith('<') ? `${label} is a web page, not a zip.` : `${label} is not a zip. It starts "${start}".`,
  );
}

/** The files of a zip. Nothing is unpacked until it is read, and nothing is ever written to disk. */
export async function listZip(label: string, bytes: Buffer): Promise<ListedFile[]> {
  refuseOtherFormats(label, bytes);
  try {
    const zip = await yauzl.fromBufferPromise(bytes, { decodeStrings: false });
    if (zip.entryCount > LIMITS.zipEntries) {
      throw new InputError(`${label} holds more than the limit of ${LIMITS.zipEntries.toLocaleString('en')} files.`);
    }
    const files: ListedFile[] = [];
    let packedBytes = 0;
    for await (const entry of zip.eachEntry()) {
      packedBytes += entry.compressedSize;
      const path = yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false);
      if (path.endsWith('/') || isClutter(path)) continue;
      const entryLabel = `${label}/${excerpt(path)}`;
      files.push({ path, label: entryLabel, size: entry.uncompressedSize, read: () => readEntry(zip, entry, entryLabel) });
    }
    if (packedBytes > bytes.length) throw new InputError(`${label} has files that overlap: it is damaged, or a zip bomb.`);
    return files;
  } catch (error) {
    throw damaged(label, error);
  }
}
