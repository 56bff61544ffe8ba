// From times at stops to times at tiles, and from those to Eq. 1.
import { changedRows, Journal, oldRows } from './journal';
import { Walk } from './records';
import { ALL_LANES, Lanes, LANES, NEVER, Row } from './row';
import {
  alighted,
  arrived,
  block,
  claimSet,
  IndexSet,
  stopCount,
  stopsOfTile,
  SUMS_BYTES,
  tileCount,
  tilesOfStop,
  weights,
  wholeWalksOf,
} from './workspace';

let staleTiles = changetype<IndexSet>(0);

export function claimTiles(): void {
  staleTiles = claimSet(tileCount);
}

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
  Journal.keep(row);
  row.set(narrowed(walks), narrowed(walks + 32), narrowed(walks + 64), narrowed(walks + 96));
  lowerByWalks(row, alighted, stopsOfTile.first(tile), stopsOfTile.end(tile));
}

export function reachAllTiles(): void {
  for (let tile: u32 = 0; tile < tileCount; tile++) reachTile(tile);
}

/** Notes the tiles that a stop served best before its label changed, or serves best now. */
function findStaleTiles(stop: u32): void {
  const now = Row.at(alighted, stop);
  const old = Row.at(oldRows, stopCount + stop);
  if (now.lanesAfter(old, 0) === ALL_LANES) return;
  const a = v128.or(i16x8.min_u(now.a, old.a), i16x8.eq(now.a, old.a));
  const b = v128.or(i16x8.min_u(now.b, old.b), i16x8.eq(now.b, old.b));
  const c = v128.or(i16x8.min_u(now.c, old.c), i16x8.eq(now.c, old.c));
  const d = v128.or(i16x8.min_u(now.d, old.d), i16x8.eq(now.d, old.d));
  for (let walk = tilesOfStop.first(stop), end = tilesOfStop.end(stop); walk !== end; walk = walk.next) {
    if (staleTiles.has(walk.to)) continue;
    const seconds = walk.step;
    const lanes = Row.at(arrived, walk.to).lanesAtLeast(
      i16x8.add_sat_u(a, seconds),
      i16x8.add_sat_u(b, seconds),
      i16x8.add_sat_u(c, seconds),
      i16x8.add_sat_u(d, seconds),
    );
    if (lanes) staleTiles.add(walk.to);
  }
}

/** Brings the tiles up to date with the stops in the journal, and says whether any needed it. */
export function reachChangedTiles(): bool {
  for (let i: u32 = 0; i < changedRows.size; i++) {
    const index = changedRows.items.get(i);
    if (index >= stopCount) findStaleTiles(index - stopCount);
  }
  const count = staleTiles.size;
  for (let i: u32 = 0; i < count; i++) reachTile(staleTiles.items.get(i));
  staleTiles.clear();
  return count > 0;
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
