import { InputError } from '#files';
import { wordsOf, ROW_BYTES, type Fields, type RecordName } from './records.js';
import { wasm, type SharedMemory } from './webassembly.js';

export const PAGE_BYTES = 65_536;
const MOST_PAGES = 65_536;
export const MOST_BYTES = (MOST_PAGES - 1) * PAGE_BYTES;

const rounded = (bytes: number): number => Math.ceil((bytes || 1) / ROW_BYTES) * ROW_BYTES;

/** The memory that all threads share. Only the calling thread allocates, and never while a job runs. */
export class Heap {
  readonly memory: SharedMemory = new wasm.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  /** Any allocation may replace these views, so read them afterwards. */
  words = new Uint32Array(this.memory.buffer);
  halves = new Uint16Array(this.memory.buffer);
  doubles = new Float64Array(this.memory.buffer);
  /**
   * The ranges that are free, in order, of which the last has no end. The first page is left to the kernel's constants, which also
   * keeps address 0 free to mean nothing.
   */
  private readonly gaps = [{ start: PAGE_BYTES, end: Infinity }];

  /** Takes the lowest range that fits, since memory once touched is never given back to the system. */
  allocate(bytes: number): number {
    const size = rounded(bytes);
    const position = this.gaps.findIndex(({ start, end }) => end - start >= size);
    const gap = this.gaps[position];
    if (gap.start + size > MOST_BYTES) {
      throw new InputError('The study area needs more than 4 GB of travel times. Use a smaller radius or larger tiles.');
    }
    gap.start += size;
    if (gap.start === gap.end) this.gaps.splice(position, 1);
    if (gap.start > this.words.byteLength) this.grow(gap.start);
    return gap.start - size;
  }

  free(start: number, bytes: number): void {
    const { gaps } = this;
    const end = start + rounded(bytes);
    const position = gaps.findIndex((gap) => gap.start >= end);
    if (gaps[position].start === end) gaps[position].start = start;
    else gaps.splice(position, 0, { start, end });
    if (position > 0 && gaps[position - 1].end === start) gaps[position - 1].end = gaps.splice(position, 1)[0].end;
  }

  private grow(top: number): void {
    const pages = Math.min(MOST_PAGES, Math.ceil((top * 1.25) / PAGE_BYTES));
    this.memory.grow(pages - this.words.byteLength / PAGE_BYTES);
    const { buffer } = this.memory;
    this.words = new Uint32Array(buffer);
    this.halves = new Uint16Array(buffer);
    this.doubles = new Float64Array(buffer);
  }
}

/** Allocations that are freed together. Their memory is not cleared. */
export class Arena {
  private readonly held: [address: number, bytes: number][] = [];

  constructor(readonly heap: Heap) {}

  allocate(bytes: number): number {
    const address = this.heap.allocate(bytes);
    this.held.push([address, bytes]);
    return address;
  }

  putWords(values: ArrayLike<number>): number {
    const address = this.allocate(values.length * 4);
    this.heap.words.set(values, address / 4);
    return address;
  }

  putDoubles(values: ArrayLike<number>): number {
    const address = this.allocate(values.length * 8);
    this.heap.doubles.set(values, address / 8);
    return address;
  }

  put<Name extends RecordName>(name: Name, fields: Fields<Name>): number {
    return this.putWords(wordsOf(name, fields));
  }

  release(): void {
    for (const [address, bytes] of this.held.splice(0)) this.heap.free(address, bytes);
  }
}
