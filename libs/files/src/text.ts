import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { excerpt, InputError } from './input-error.js';
import { LIMITS } from './limits.js';

export type Content = Uint8Array | AsyncIterable<Uint8Array>;

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const SNIFF_BYTES = 512;
const CHUNK_BYTES = 256 * 1024;

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** UTF-16 or UTF-32, told by the byte-order mark, or else by the zero half of each Latin letter. */
function wideEncodingOf(bytes: Buffer): string | undefined {
  const mark = bytes.toString('hex', 0, 4);
  if (mark === 'fffe0000') return 'utf-32le';
  if (mark === '0000feff') return 'utf-32be';
  if (mark.startsWith('fffe')) return 'utf-16le';
  if (mark.startsWith('feff')) return 'utf-16be';
  const head = bytes.subarray(0, SNIFF_BYTES);
  const [even, odd] = [0, 1].map((parity) => head.filter((byte, i) => byte === 0 && i % 2 === parity).length);
  if (Math.max(even, odd) <= head.length / 4 || Math.min(even, odd) > head.length / 16) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

export interface TextOptions {
  /** The code page of text that is not Unicode, such as `windows-1250` or `shift_jis`. */
  readonly encoding?: string;
  /** Hears that text was taken for Windows-1252, for want of `encoding`. */
  readonly onGuess?: () => void;
}

function decodeNarrow(bytes: Buffer, { encoding, onGuess }: TextOptions): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  if (encoding) return iconv.decode(bytes, encoding);
  onGuess?.();
  // Each run of bytes is judged alone, so that one word typed in a legacy editor does not garble the UTF-8 around it.
  return bytes.toString('latin1').replace(/[\x80-\xff]+/g, (run) => {
    const own = Buffer.from(run, 'latin1');
    return isUtf8(own) ? own.toString('utf8') : iconv.decode(own, 'windows-1252');
  });
}

const withoutMark = (bytes: Buffer): Buffer => (bytes.toString('hex', 0, 3) === 'efbbbf' ? bytes.subarray(3) : bytes);

/** Reads UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and legacy code pages. */
export function decodeText(content: Uint8Array, options: TextOptions = {}): string {
  const bytes = asBuffer(content);
  const wide = wideEncodingOf(bytes);
  return wide ? iconv.decode(bytes, wide) : decodeNarrow(withoutMark(bytes), options);
}

/** Chunks of a handy size. Only the last can be too short to tell the encoding from. */
async function* chunksOf(content: Content): AsyncGenerator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of content instanceof Uint8Array ? [content] : content) {
    held = held.length > 0 ? Buffer.concat([held, chunk]) : asBuffer(chunk);
    for (; held.length >= SNIFF_BYTES; held = held.subarray(CHUNK_BYTES)) yield held.subarray(0, CHUNK_BYTES);
  }
  yield held;
}

/** `decodeText` for a stream. */
export async function* decodeStream(content: Content, options: TextOptions = {}): AsyncGenerator<string, void> {
  let wide: ReturnType<typeof iconv.getDecoder> | undefined;
  let unfinishedLine: Buffer | undefined;
  for await (const chunk of chunksOf(content)) {
    const encoding = wide || unfinishedLine ? undefined : wideEncodingOf(chunk);
    if (encoding) wide = iconv.getDecoder(encoding);
    if (wide) {
      yield wide.write(chunk);
      continue;
    }
    const bytes = unfinishedLine ? Buffer.concat([unfinishedLine, chunk]) : withoutMark(chunk);
    const lineEnd = Math.max(bytes.lastIndexOf(LINE_FEED), bytes.lastIndexOf(CARRIAGE_RETURN)) + 1;
    // An endless line is passed on, for the reader of rows to refuse.
    const end = bytes.length - lineEnd > 4 * LIMITS.rowCharacters ? bytes.length : lineEnd;
    unfinishedLine = bytes.subarray(end);
    yield decodeNarrow(bytes.subarray(0, end), options);
  }
  yield wide ? (wide.end() ?? '') : decodeNarrow(unfinishedLine ?? Buffer.alloc(0), options);
}

/** The content as UTF-8, for readers that know nothing of the user's code page. Without one it is left as it is. */
export async function* recoded(content: Content, encoding: string | undefined): AsyncGenerator<Uint8Array> {
  if (!encoding) {
    yield* content instanceof Uint8Array ? [content] : content;
    return;
  }
  if (!iconv.encodingExists(encoding)) {
    throw new InputError(`"${excerpt(encoding)}" is not a known encoding. Use a name such as windows-1250, shift_jis or gbk.`);
  }
  for await (const text of decodeStream(content, { encoding })) yield Buffer.from(text);
}
