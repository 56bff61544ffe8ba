import { promisify } from 'node:util';
import { constants, crc32, deflateRaw, deflateRawSync } from 'node:zlib';

/** Deflate, with no name, no time and no known system. */
const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff]);

/** The bulk of a response. It is compressed once, and can then be sent after any short head, such as a feed's header. */
export class Body {
  private deflated?: Promise<Buffer>;
  /** A feed's head changes once a second. */
  private lastStream?: { head: Buffer; parts: readonly Buffer[] };

  constructor(readonly bytes: Buffer) {}

  /** Runs on Node's thread pool. */
  compress(): Promise<Buffer> {
    return (this.deflated ??= promisify(deflateRaw)(this.bytes));
  }

  /** One gzip stream, in parts. A flush ends the head's blocks on a byte without ending the stream, so the body's can follow. */
  async gzipAfter(head: Buffer): Promise<readonly Buffer[]> {
    const deflated = await this.compress();
    if (this.lastStream?.head.equals(head)) return this.lastStream.parts;
    const trailer = Buffer.alloc(8);
    trailer.writeUInt32LE(checksumOf([head, this.bytes]), 0);
    trailer.writeUInt32LE(head.length + this.bytes.length, 4);
    const start = Buffer.concat([GZIP_HEADER, deflateRawSync(head, { finishFlush: constants.Z_SYNC_FLUSH })]);
    this.lastStream = { head, parts: [start, deflated, trailer] };
    return this.lastStream.parts;
  }
}

/** Given no bytes, zlib starts again from zero. */
function checksumOf(parts: readonly Buffer[]): number {
  return parts.reduce((value, part) => (part.length > 0 ? crc32(part, value) : value), 0);
}
