// From times at stops to times at tiles, and from those to Eq. 1.
import { Walk } from './records';
import { Lanes, LANES, NEVER, Row } from './row';
import { alighted, arrived, block, stopsOfTile, SUMS_BYTES, tileCount, weights, wholeWalksOf } from './workspace';

/** Lowers a row to the soonest, over some walks, of the time in `rows` at the far end plus the walk. */
export function lowerByWalks(row: Row, rows: usize, first: Walk, end: Walk): void {
  let a = row.a;
  let b = row.b;
  let c = row.c;
  let d = row.d;
  for (let walk = first; walk !== end; walk = walk.next) {
    const from = Row.at(rows, walk.to);
    const seconds = walk.step;
    a = Lanes.relax(a, from.a, seconds);
    b = Lanes.relax(b, from.b, seconds);
    c = Lanes.relax(c, from.c, seconds);
    d = Lanes.relax(d, from.d, seconds);
  }
  row.set(a, b, c, d);
}

function narrowed(words: usize): v128 {
  return i16x8.narrow_i32x4_u(v128.load(words), v128.load(words, 16));
}

function reachTile(tile: u32): void {
  const row = Row.at(arrived, tile);
  const walks = wholeWalksOf(block, tile);
  row.set(narrowed(walks), narrowed(walks + 32), narrowed(walks + 64), narrowed(walks + 96));
  lowerByWalks(row, alighted, stopsOfTile.first(tile), stopsOfTile.end(tile));
}

export function reachAllTiles(): void {
  for (let tile: u32 = 0; tile < tileCount; tile++) reachTile(tile);
}

export class Seconds {
  /** Four 16-bit times, widened. One that saturated is the whole walk, which may need more than 16 bits. */
  @inline static widen(times: usize, wholeWalks: usize): v128 {
    const seconds = v128.load16x4_u(times);
    return v128.bitselect(v128.load(wholeWalks), seconds, i32x4.eq(seconds, i32x4.splat(NEVER)));
  }

  /** Adds `weight / seconds` to four f64 sums, but for a time of 0, which is a tile's own. */
  @inline static addTerms(totals: usize, weight: v128, seconds: v128): void {
    const zero = f64x2.splat(0);
    const low = f64x2.convert_low_i32x4_s(seconds);
    const high = f64x2.convert_low_i32x4_s(i64x2.shuffle(seconds, seconds, 1, 1));
    v128.store(totals, f64x2.add(v128.load(totals), v128.and(f64x2.div(weight, low), f64x2.ne(low, zero))));
    v128.store(totals, f64x2.add(v128.load(totals, 16), v128.and(f64x2.div(weight, high), f64x2.ne(high, zero))), 16);
  }
}

/** Eq. 1. The terms are always added in one order, so equal times give equal sums to the last bit. */
export function sumTiles(totals: usize): void {
  memory.fill(totals, 0, SUMS_BYTES);
  for (let tile: u32 = 0; tile < tileCount; tile++) {
    const weight = load<f64>(weights + tile * 8);
    if (weight === 0) continue;
    const times = changetype<usize>(Row.at(arrived, tile));
    const walks = wholeWalksOf(block, tile);
    for (let lane: u32 = 0; lane < LANES; lane += 4) {
      Seconds.addTerms(totals + lane * 8, f64x2.splat(weight), Seconds.widen(times + lane * 2, walks + lane * 4));
    }
  }
}
