import { promisify } from 'node:util';
import { inflate } from 'node:zlib';
import { PbfReader } from 'pbf';
import { decodeText, excerpt, InputError, MEGABYTE } from '#files';

/** The format's own limits. */
const MOST_HEADER_BYTES = 64 * 1024;
const MOST_BLOCK_BYTES = 32 * MEGABYTE;
/** Unpacked over packed size, for a whole file. Real extracts stay under 5. */
const MOST_RATIO = 50;

const REQUIRED_FEATURE = 4;
const OPTIONAL_FEATURE = 5;
const KNOWN_FEATURES = ['OsmSchema-V0.6', 'DenseNodes'];
const REFUSED_FEATURES = new Map([
  ['HistoricalInformation', 'holds the history of the map'],
  ['LocationsOnWays', 'keeps its positions in its ways, not in nodes'],
]);
const OTHER_COMPRESSIONS: Record<number, string> = { 4: 'LZMA', 5: 'bzip2', 6: 'LZ4', 7: 'Zstandard' };
const CONVERT = 'Convert it with `osmium cat FILE -o roads.osm.pbf`.';

/** One block of a .osm.pbf file, still packed. Field numbers are those of OpenStreetMap's fileformat.proto. */
export interface FileBlock {
  readonly offset: number;
  readonly type: string;
  readonly blob: Uint8Array;
}

export class PbfFile {
  private readonly unpackedBytes = new Map<FileBlock, number>();
  private totalBytes = 0;

  constructor(
    private readonly file: string,
    private readonly bytes: Buffer,
  ) {}

  /** Checks the file's framing and its header, and gives the blocks of map data. */
  async dataBlocks(): Promise<FileBlock[]> {
    this.refuseOtherFormats();
    const blocks: FileBlock[] = [];
    for (let offset = 0; offset < this.bytes.length;) {
      const block = this.blockAt(offset);
      blocks.push(block);
      offset = block.blob.byteOffset - this.bytes.byteOffset + block.blob.length;
    }
    await this.decode(blocks[0], (content) => this.checkFeatures(content));
    return blocks.filter(({ type }) => type === 'OSMData');
  }

  /** Unpacks a block for `read`. Whatever goes wrong in either is put down to the file. */
  async decode<T>(block: FileBlock, read: (content: Uint8Array) => T): Promise<T> {
    try {
      return read(await this.unpack(block));
    } catch (error) {
      throw this.damaged(block.offset, error);
    }
  }

  private refuseOtherFormats(): void {
    const { file, bytes } = this;
    if (bytes.length === 0) throw new InputError(`${file} is empty.`);
    if (bytes.subarray(4, 64).includes('OSMHeader')) return;
    const head = decodeText(bytes.subarray(0, 1024)).trim();
    if (head.includes('<osm')) throw new InputError(`${file} is OpenStreetMap XML, and the PBF format is needed. ${CONVERT}`);
    if (head.startsWith('BZh')) throw new InputError(`${file} is packed with bzip2, and the PBF format is needed. ${CONVERT}`);
    const kind = head.startsWith('<') ? 'a web page or XML' : head.startsWith('PK') ? 'a zip' : /^[{[]/.test(head) ? 'JSON' : '';
    throw new InputError(`${file} is ${kind && `${kind}, `}not an OpenStreetMap .osm.pbf file.`);
  }

  private blockAt(offset: number): FileBlock {
    try {
      const headerBytes = this.slice(offset, 4).readUInt32BE();
      if (headerBytes > MOST_HEADER_BYTES) throw new Error('a block header is too long');
      const header = { type: '', size: 0 };
      new PbfReader(this.slice(offset + 4, headerBytes)).readFields((field, _, pbf) => {
        if (field === 1) header.type = pbf.readString();
        if (field === 3) header.size = pbf.readVarint();
      }, undefined);
      if (header.type === '' || header.size === 0) throw new Error('a block is empty');
      return { offset, type: header.type, blob: this.slice(offset + 4 + headerBytes, header.size) };
    } catch (error) {
      throw this.damaged(offset, error);
    }
  }

  private slice(offset: number, length: number): Buffer {
    if (offset + length > this.bytes.length)
      throw new InputError(`${this.file} is cut short: it ends inside a block. Fetch it again.`);
    return this.bytes.subarray(offset, offset + length);
  }

  private async unpack(block: FileBlock): Promise<Uint8Array> {
    const pbf = new PbfReader(block.blob);
    for (let field; (field = pbf.nextField());) {
      if (field === 1) return pbf.readBytes();
      if (field === 3)
        return this.counted(block, await promisify(inflate)(pbf.readBytes(), { maxOutputLength: MOST_BLOCK_BYTES }));
      if (field in OTHER_COMPRESSIONS)
        throw new InputError(`${this.file} is packed with ${OTHER_COMPRESSIONS[field]}, not zlib. ${CONVERT}`);
    }
    throw new Error('a block has no content');
  }

  private counted(block: FileBlock, content: Uint8Array): Uint8Array {
    this.totalBytes += content.length - (this.unpackedBytes.get(block) ?? 0);
    this.unpackedBytes.set(block, content.length);
    if (this.totalBytes > MOST_BLOCK_BYTES + MOST_RATIO * this.bytes.length) {
      throw new InputError(
        `${this.file} unpacks to more than the limit of ${MOST_RATIO} times its size, which no real map does.`,
      );
    }
    return content;
  }

  private checkFeatures(header: Uint8Array): void {
    const pbf = new PbfReader(header);
    for (let field; (field = pbf.nextField());) {
      if (field !== REQUIRED_FEATURE && field !== OPTIONAL_FEATURE) continue;
      const feature = pbf.readString();
      const isUnknown = field === REQUIRED_FEATURE && !KNOWN_FEATURES.includes(feature);
      const cause = REFUSED_FEATURES.get(feature) ?? (isUnknown && `needs the feature "${excerpt(feature)}"`);
      if (cause) throw new InputError(`${this.file} ${cause}. Give an ordinary extract.`);
    }
  }

  private damaged(offset: number, error: unknown): InputError {
    if (error instanceof InputError) return error;
    return new InputError(
      `${this.file} is damaged in the block at byte ${offset} (${(error as Error).message}). Fetch it again.`,
      { cause: error },
    );
  }
}
