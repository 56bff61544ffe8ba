import { InputError } from '#files';
import { metresBetween, type Point } from '#geo';
import type { Seconds } from '#time';
import type { Arena } from './heap.js';
import { LANES, NEVER, WALK_BYTES } from './records.js';

const METRES_PER_DEGREE = metresBetween({ lat: 0, lon: 0 }, { lat: 1, lon: 0 });
/** 320 MB in one table. */
const MOST_WALKS = 40_000_000;
const SAMPLED_PLACES = 50;

/** Points laid out for millions of distances: the same as `metresBetween` gives, with no cosine in the loop. */
export class Points {
  readonly count: number;
  readonly lats: Float64Array;
  readonly lons: Float64Array;
  private readonly halfCosines: Float64Array;
  private readonly halfSines: Float64Array;

  constructor(points: readonly Point[]) {
    this.count = points.length;
    this.lats = new Float64Array(points.map((point) => point.lat));
    this.lons = new Float64Array(points.map((point) => point.lon));
    this.halfCosines = this.lats.map((lat) => Math.cos((lat * Math.PI) / 360));
    this.halfSines = this.lats.map((lat) => Math.sin((lat * Math.PI) / 360));
  }

  metres(index: number, others: Points, other: number): number {
    const cosine = this.halfCosines[index] * others.halfCosines[other] - this.halfSines[index] * others.halfSines[other];
    const north = this.lats[index] - others.lats[other];
    const east = (this.lons[index] - others.lons[other]) * cosine;
    return METRES_PER_DEGREE * Math.sqrt(north * north + east * east);
  }
}

export interface WalkRule {
  readonly limitMetres: number;
  readonly metresPerSecond: number;
  readonly addedSeconds: Seconds;
  /** The setting to name when there are too many walks. */
  readonly setting: string;
}

function firstAtLeast(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Finds the walks to a set of points, by sweeping the band of latitude that is in reach. */
export class WalkFinder {
  private readonly order: Uint32Array;
  private readonly lats: Float64Array;
  private readonly lons: Float64Array;

  constructor(
    private readonly to: Points,
    private readonly rule: WalkRule,
  ) {
    this.order = Uint32Array.from(to.lats.keys()).sort((a, b) => to.lats[a] - to.lats[b]);
    this.lats = to.lats.toSorted();
    this.lons = to.lons.map((_, position) => to.lons[this.order[position]]);
  }

  /** Writes the target and the seconds of each walk from a place into `pairs`, and returns how many there are. */
  find(from: Points, place: number, pairs: Uint32Array): number {
    const { to, order, lats, lons } = this;
    const { limitMetres, metresPerSecond, addedSeconds } = this.rule;
    const [lat, lon] = [from.lats[place], from.lons[place]];
    const latReach = (limitMetres / METRES_PER_DEGREE) * 1.001;
    const lonReach = latReach / Math.cos((Math.min(90, Math.abs(lat) + latReach) * Math.PI) / 180);
    let count = 0;
    for (let i = firstAtLeast(lats, lat - latReach); i < lats.length && lats[i] <= lat + latReach; i++) {
      if (Math.abs(lons[i] - lon) > lonReach) continue;
      const metres = from.metres(place, to, order[i]);
      if (metres > limitMetres) continue;
      pairs[count * 2] = order[i];
      pairs[count++ * 2 + 1] = Math.min(NEVER, Math.floor(metres / metresPerSecond + 0.5) + addedSeconds);
    }
    return count;
  }
}

/** From a sample of places, so that a table that would be too large is refused before it is built. */
function estimatedWalks(finder: WalkFinder, from: Points, room: Uint32Array): number {
  const step = Math.ceil(from.count / SAMPLED_PLACES);
  let count = 0;
  for (let place = 0; place < from.count; place += step) count += finder.find(from, place, room) * step;
  return count;
}

/** Writes the kernel's `Walks` from each of `from` to those of `to` within the limit. */
export function putWalks(arena: Arena, from: Points, to: Points, rule: WalkRule): number {
  const finder = new WalkFinder(to, rule);
  const estimate = estimatedWalks(finder, from, new Uint32Array(to.count * 2));
  if (estimate > MOST_WALKS) {
    throw new InputError(`The walking limits allow more than ${MOST_WALKS / 1e6} million walks. Lower ${rule.setting}.`);
  }
  const starts = new Uint32Array(from.count + 1);
  let pairs = new Uint32Array((estimate + to.count) * 2);
  let count = 0;
  for (let place = 0; place < from.count; place++) {
    if (pairs.length < (count + to.count) * 2) {
      const larger = new Uint32Array((count + to.count) * 3);
      larger.set(pairs);
      pairs = larger;
    }
    count += finder.find(from, place, pairs.subarray(count * 2));
    starts[place + 1] = count;
  }
  const address = arena.putWords(pairs.subarray(0, count * 2));
  return arena.putWords(starts.map((start) => address + start * WALK_BYTES));
}

/** Writes the kernel's `wholeWalks`. The spare lanes of the last block hold 0, so they count for nothing. */
export function putWholeWalks(arena: Arena, tiles: Points, metresPerSecond: number): number {
  const length = Math.ceil(tiles.count / LANES) * tiles.count * LANES;
  const start = arena.allocate(length * 4) / 4;
  const table = arena.heap.words.subarray(start, start + length).fill(0);
  for (let first = 0; first < tiles.count; first += LANES) {
    const lanes = Math.min(LANES, tiles.count - first);
    for (let tile = 0; tile < tiles.count; tile++) {
      for (let lane = 0; lane < lanes; lane++) {
        const seconds = Math.floor(tiles.metres(first + lane, tiles, tile) / metresPerSecond + 0.5);
        if (first + lane !== tile) table[first * tiles.count + tile * LANES + lane] = Math.max(1, seconds);
      }
    }
  }
  return start * 4;
}
