// Journeys that ride one added line once: the time to a call from the forward labels, plus the time on from it from the
// backward ones. A call counts only for origins that it brings to its stop sooner than before, and only for destinations
// to which it is the best place to alight after a boarding that beats what runs already.
import { Call, Calls, Walk, Words } from './records';
import { ALL_LANES, Lanes, LANES, Row, ROW_BYTES } from './row';
import { Seconds } from './tiles';
import {
  alighted,
  arrived,
  block,
  blockCount,
  claim,
  claimSet,
  claimWords,
  claimZeros,
  IndexSet,
  ready,
  sums,
  SUMS_BYTES,
  tileCount,
  useBlock,
  weights,
  wholeWalksOf,
  WIDE_ROW_BYTES,
} from './workspace';

@unmanaged
export class ScreenJob {
  labels: usize;
  backwardLabels: usize;
  /** The address of each candidate's Calls. */
  candidates: Words;
  /** By candidate, block and lane. */
  results: usize;
}

/** By call: room for a Walk to every tile, of which `onwardCounts` are in use. */
let onward: usize = 0;
let onwardCounts = changetype<Words>(0);
/** By call, for the block of destinations in hand: the lanes best served by alighting, and those that gain by boarding. */
let bestToAlight = changetype<Words>(0);
let gainByBoarding = changetype<Words>(0);
let soonerTiles = changetype<IndexSet>(0);
let soonerRows: usize = 0;
let gains: usize = 0;

function onwardFrom(position: u32, index: u32): Walk {
  return changetype<Walk>(onward + (position * tileCount + index) * offsetof<Walk>());
}

/** Rides the lines backwards. In backward labels, `ready` is the time on from alighting and `alighted` that from boarding. */
function compareBackwards(lines: Calls, count: u32): void {
  let a = Lanes.never();
  let b = a;
  let c = a;
  let d = a;
  let call = lines.end;
  for (let position = count; position-- > 0;) {
    call = call.previous;
    const board = i16x8.splat(call.board);
    const noGain = Row.at(alighted, call.stop).lanesAtMost(
      i16x8.add_sat_u(a, board),
      i16x8.add_sat_u(b, board),
      i16x8.add_sat_u(c, board),
      i16x8.add_sat_u(d, board),
    );
    gainByBoarding.set(position, ~noGain);
    const stay = i16x8.splat(call.stay);
    const alight = i16x8.splat(call.alight);
    const off = Row.at(ready, call.stop);
    const stayA = i16x8.add_sat_u(a, stay);
    const stayB = i16x8.add_sat_u(b, stay);
    const stayC = i16x8.add_sat_u(c, stay);
    const stayD = i16x8.add_sat_u(d, stay);
    a = Lanes.relax(stayA, off.a, alight);
    b = Lanes.relax(stayB, off.b, alight);
    c = Lanes.relax(stayC, off.c, alight);
    d = Lanes.relax(stayD, off.d, alight);
    bestToAlight.set(position, ~Lanes.gather(i16x8.eq(a, stayA), i16x8.eq(b, stayB), i16x8.eq(c, stayC), i16x8.eq(d, stayD)));
  }
}

function listDestinations(lines: Calls): void {
  let aboard: u32 = 0;
  for (let call = lines.first, position: u32 = 0; call !== lines.end; call = call.next, position++) {
    const best = bestToAlight.get(position);
    let count = onwardCounts.get(position);
    for (let lanes = aboard & best; lanes; lanes &= lanes - 1) {
      const walk = onwardFrom(position, count++);
      walk.to = block * LANES + ctz(lanes);
      walk.seconds = Row.at(ready, call.stop).lane(ctz(lanes));
    }
    onwardCounts.set(position, count);
    aboard = (aboard & ~best) | gainByBoarding.get(position);
  }
}

function goOnward(position: u32, offA: v128, offB: v128, offC: v128, offD: v128): void {
  const rows = arrived;
  for (
    let walk = onwardFrom(position, 0), end = onwardFrom(position, onwardCounts.get(position));
    walk !== end;
    walk = walk.next
  ) {
    const seconds = walk.step;
    const a = i16x8.add_sat_u(offA, seconds);
    const b = i16x8.add_sat_u(offB, seconds);
    const c = i16x8.add_sat_u(offC, seconds);
    const d = i16x8.add_sat_u(offD, seconds);
    const old = Row.at(rows, walk.to);
    if (!old.isBeatenBy(a, b, c, d)) continue;
    const sooner = Row.at(soonerRows, walk.to);
    const best = soonerTiles.has(walk.to) ? sooner : old;
    sooner.set(i16x8.min_u(best.a, a), i16x8.min_u(best.b, b), i16x8.min_u(best.c, c), i16x8.min_u(best.d, d));
    soonerTiles.add(walk.to);
  }
}

function rideForwards(lines: Calls): void {
  let a = Lanes.never();
  let b = a;
  let c = a;
  let d = a;
  for (let call = lines.first, position: u32 = 0; call !== lines.end; call = call.next, position++) {
    if (onwardCounts.get(position) > 0) {
      const alight = i16x8.splat(call.alight);
      const offA = i16x8.add_sat_u(a, alight);
      const offB = i16x8.add_sat_u(b, alight);
      const offC = i16x8.add_sat_u(c, alight);
      const offD = i16x8.add_sat_u(d, alight);
      if (Row.at(alighted, call.stop).isBeatenBy(offA, offB, offC, offD)) goOnward(position, offA, offB, offC, offD);
    }
    const stay = i16x8.splat(call.stay);
    const board = i16x8.splat(call.board);
    const on = Row.at(ready, call.stop);
    a = Lanes.relax(i16x8.add_sat_u(a, stay), on.a, board);
    b = Lanes.relax(i16x8.add_sat_u(b, stay), on.b, board);
    c = Lanes.relax(i16x8.add_sat_u(c, stay), on.c, board);
    d = Lanes.relax(i16x8.add_sat_u(d, stay), on.d, board);
  }
}

class Gain {
  /** Adds weight * (1/sooner - 1/old) to four sums, in single precision, which is ample for a difference. */
  @inline static add(totals: usize, weight: v128, oldSeconds: v128, soonerSeconds: v128): void {
    const old = f32x4.convert_i32x4_s(oldSeconds);
    const sooner = f32x4.convert_i32x4_s(soonerSeconds);
    const gain = f32x4.div(f32x4.mul(weight, f32x4.sub(old, sooner)), f32x4.pmax(f32x4.mul(old, sooner), f32x4.splat(1)));
    v128.store(totals, f32x4.add(v128.load(totals), gain));
  }
}

/** The table of whole walks is read only for a row that needs it, since reading it is most of the cost. */
function addGain(tile: u32): void {
  const weight = f32x4.splat(<f32>load<f64>(weights + tile * 8));
  const oldTimes = changetype<usize>(Row.at(arrived, tile));
  const soonerTimes = changetype<usize>(Row.at(soonerRows, tile));
  const totals = gains;
  if (Row.at(arrived, tile).lanesReached() === ALL_LANES) {
    for (let lane: u32 = 0; lane < LANES; lane += 4) {
      Gain.add(totals + lane * 4, weight, v128.load16x4_u(oldTimes + lane * 2), v128.load16x4_u(soonerTimes + lane * 2));
    }
    return;
  }
  for (let lane: u32 = 0; lane < LANES; lane += 4) {
    const walks = wholeWalksOf(block, tile) + lane * 4;
    Gain.add(totals + lane * 4, weight, Seconds.widen(oldTimes + lane * 2, walks), Seconds.widen(soonerTimes + lane * 2, walks));
  }
}

function sumGains(totals: usize): void {
  memory.fill(gains, 0, WIDE_ROW_BYTES);
  for (let i: u32 = 0; i < soonerTiles.size; i++) addGain(soonerTiles.items.get(i));
  soonerTiles.clear();
  for (let lane: u32 = 0; lane < LANES; lane++) {
    store<f64>(totals + lane * 8, load<f64>(sums + lane * 8) + load<f32>(gains + lane * 4));
  }
}

export function screen(job: ScreenJob, candidate: u32): void {
  const lines = changetype<Calls>(job.candidates.get(candidate));
  const count = <u32>(changetype<usize>(lines.end) - changetype<usize>(lines.first)) / <u32>offsetof<Call>();
  onwardCounts = claimZeros(count);
  bestToAlight = claimWords(count);
  gainByBoarding = claimWords(count);
  soonerTiles = claimSet(tileCount);
  soonerRows = claim(tileCount * ROW_BYTES);
  gains = claim(WIDE_ROW_BYTES);
  onward = claim(count * tileCount * <u32>offsetof<Walk>());

  for (let destinations: u32 = 0; destinations < blockCount(); destinations++) {
    useBlock(job.backwardLabels, destinations);
    compareBackwards(lines, count);
    listDestinations(lines);
  }
  for (let origins: u32 = 0; origins < blockCount(); origins++) {
    useBlock(job.labels, origins);
    rideForwards(lines);
    sumGains(job.results + (candidate * blockCount() + origins) * SUMS_BYTES);
  }
}
