import { InputError } from '#files';
import { wordsOf, ROW_BYTES, type Fields, type RecordName } from './records.js';
import { wasm, type SharedMemory } from './webassembly.js';

export const PAGE_BYTES = 65_536;
const MOST_PAGES = 65_536;
export const MOST_BYTES = (MOST_PAGES - 1) * PAGE_BYTES;

/** Rounds up to one of eight sizes in each power of two, so that freed memory fits a similar request. */
function sizeClass(bytes: number): number {
  const step = Math.max(ROW_BYTES, 2 ** (Math.floor(Math.log2(bytes || 1)) - 3));
  return Math.ceil((bytes || 1) / step) * step;
}

/** The memory that all threads share. Only the calling thread allocates, and never while a job runs. */
export class Heap {
  readonly memory: SharedMemory = new wasm.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  /** Any allocation may replace these views, so read them afterwards. */
  words = new Uint32Array(this.memory.buffer);
  halves = new Uint16Array(this.memory.buffer);
  doubles = new Float64Array(this.memory.buffer);
  /** The first page is left to the kernel's constants, which also keeps address 0 free to mean nothing. */
  private top = PAGE_BYTES;
  private readonly freed = new Map<number, number[]>();

  allocate(bytes: number): number {
    const size = sizeClass(bytes);
    const reused = this.freed.get(size)?.pop();
    if (reused !== undefined) return reused;
    if (this.top + size > MOST_BYTES) {
      throw new InputError('The study area needs more than 4 GB of travel times. Use a smaller radius or larger tiles.');
    }
    this.top += size;
    if (this.top > this.words.byteLength) this.grow();
    return this.top - size;
  }

  free(address: number, bytes: number): void {
    const size = sizeClass(bytes);
    const addresses = this.freed.get(size);
    if (addresses) addresses.push(address);
    else this.freed.set(size, [address]);
  }

  private grow(): void {
    const pages = Math.min(MOST_PAGES, Math.ceil((this.top * 1.25) / PAGE_BYTES));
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
