// Each thread has its own instance of the kernel, and so its own copy of every global.
import { Geography, Walks, Words } from './records';
import { LANES, ROW_BYTES } from './row';

/** A set of small numbers that remembers the order in which they came. */
@unmanaged
export class IndexSet {
  size: u32;
  items: Words;
  flags: usize;

  /** Has no branch to mispredict: a known index is written past the end and not counted. */
  @inline add(index: u32): void {
    const flag = this.flags + index;
    const size = this.size;
    this.items.set(size, index);
    this.size = size + 1 - load<u8>(flag);
    store<u8>(flag, 1);
  }

  clear(): void {
    for (let i: u32 = 0; i < this.size; i++) store<u8>(this.flags + this.items.get(i), 0);
    this.size = 0;
  }
}

export let stopCount: u32 = 0;
export let tileCount: u32 = 0;
export let transfers = changetype<Walks>(0);
export let stopsOfTile = changetype<Walks>(0);
export let weights: usize = 0;
let wholeWalks: usize = 0;

/** The block in hand. Its labels are a row for each stop, again for each stop, and for each tile; then its 32 sums. */
export let block: u32 = 0;
/** When a rider can be at a stop, ready to board. */
export let ready: usize = 0;
/** When a rider can step off a vehicle at a stop. */
export let alighted: usize = 0;
/** When a rider can be at a tile. */
export let arrived: usize = 0;
export let sums: usize = 0;

export const SUMS_BYTES: u32 = LANES * 8;
export const WIDE_ROW_BYTES: u32 = LANES * 4;

let unclaimed: usize = 0;

export function useGeography(geography: Geography): void {
  stopCount = geography.stopCount;
  tileCount = geography.tileCount;
  transfers = geography.transfers;
  stopsOfTile = geography.stopsOfTile;
  wholeWalks = geography.wholeWalks;
  weights = geography.weights;
}

function blockBytes(): u32 {
  return (2 * stopCount + tileCount) * ROW_BYTES + SUMS_BYTES;
}

export function useBlock(labels: usize, index: u32): void {
  block = index;
  ready = labels + index * blockBytes();
  alighted = ready + stopCount * ROW_BYTES;
  arrived = alighted + stopCount * ROW_BYTES;
  sums = arrived + tileCount * ROW_BYTES;
}

export function wholeWalksOf(originBlock: u32, tile: u32): usize {
  return wholeWalks + (originBlock * tileCount + tile) * WIDE_ROW_BYTES;
}

/** A task claims what it needs from its thread's scratch memory, which the next task takes over. */
export function useScratch(scratch: usize): void {
  unclaimed = scratch;
}

export function claim(bytes: u32): usize {
  const start = unclaimed;
  unclaimed += (bytes + ROW_BYTES - 1) & ~(ROW_BYTES - 1);
  return start;
}

export function claimFilled(bytes: u32, byte: u8): usize {
  const start = claim(bytes);
  memory.fill(start, byte, bytes);
  return start;
}

export function claimWords(count: u32): Words {
  return changetype<Words>(claim(count * 4));
}

export function claimZeros(count: u32): Words {
  return changetype<Words>(claimFilled(count * 4, 0));
}

export function claimSet(capacity: u32): IndexSet {
  const set = changetype<IndexSet>(claim(offsetof<IndexSet>()));
  set.size = 0;
  set.items = claimWords(capacity + 1);
  set.flags = claimFilled(capacity, 0);
  return set;
}
