// The least time from every stop to 32 goals at once, were there no waiting. It steers each party's search.
import { Lanes, LANES, NEVER, Row, ROW_BYTES } from '../row';
import { claimFilled, stopCount, transfers } from '../workspace';
import { paddedStops } from './labels';
import { LoadingJob } from './records';

/** Bounds are kept in a byte each, in units of 2 to this power of seconds, rounded down. */
export const UNIT_SHIFT: u32 = 5;

/** The least seconds to a goal: for a rider on a vehicle that leaves the stop, and for one who alights there. */
@unmanaged
export class Bound {
  leavingUnits: u8;
  alightingUnits: u8;

  @inline static at(row: usize, stop: u32): Bound {
    return changetype<Bound>(row + stop * 2);
  }

  @inline get leaving(): u32 {
    return (<u32>this.leavingUnits) << UNIT_SHIFT;
  }

  /** For a rider who comes to the stop on a vehicle. */
  @inline get least(): u32 {
    return min(<u32>this.leavingUnits, <u32>this.alightingUnits) << UNIT_SHIFT;
  }

  @inline get alighting(): u32 {
    return (<u32>this.alightingUnits) << UNIT_SHIFT;
  }
}

let leaving: usize = 0;
let alighting: usize = 0;
/** A byte for each stop whose row has fallen since it was last passed on. */
let leavingFell: usize = 0;
let alightingFell: usize = 0;

export function boundsOf(job: LoadingJob, goal: u32): usize {
  return job.bounds + goal * paddedStops() * 2;
}

class Rows {
  /** Lowers a row, and says whether it fell. */
  @inline static lower(row: Row, a: v128, b: v128, c: v128, d: v128): bool {
    const fall = v128.or(
      v128.or(i16x8.sub_sat_u(row.a, a), i16x8.sub_sat_u(row.b, b)),
      v128.or(i16x8.sub_sat_u(row.c, c), i16x8.sub_sat_u(row.d, d)),
    );
    row.set(i16x8.min_u(row.a, a), i16x8.min_u(row.b, b), i16x8.min_u(row.c, c), i16x8.min_u(row.d, d));
    return v128.any_true(fall);
  }

  /** Eight lanes of one stop, as `Bound`s. */
  @inline static packed(offset: u32): v128 {
    const most = i16x8.splat(0xff);
    const low = i16x8.min_u(i16x8.shr_u(v128.load(leaving + offset), UNIT_SHIFT), most);
    const high = i16x8.min_u(i16x8.shr_u(v128.load(alighting + offset), UNIT_SHIFT), most);
    return v128.or(low, i16x8.shl(high, 8));
  }
}

function walkToGoals(job: LoadingJob, first: u32): void {
  const walks = job.stopsOfPlace;
  for (let lane: u32 = 0; lane < LANES && first + lane < job.goalCount; lane++) {
    for (let at = job.goalStarts.get(first + lane), last = job.goalStarts.get(first + lane + 1); at !== last; at++) {
      const place = job.goalPlaces.get(at);
      for (let block = walks.first(place), end = walks.end(place); block !== end; block = block.next) {
        for (let inBlock: u32 = 0; inBlock < 8; inBlock++) {
          if (block.secondsTo(inBlock) === NEVER) continue;
          const row = Row.at(alighting, block.firstStop + inBlock);
          row.setLane(lane, min(row.lane(lane), block.secondsTo(inBlock)));
          store<u8>(alightingFell + block.firstStop + inBlock, 1);
        }
      }
    }
  }
}

/** Rides each line backwards, from its last call at which something fell. */
function rideBack(job: LoadingJob): void {
  const first = job.firstCall;
  const ons = leaving;
  const offs = alighting;
  const onsFell = leavingFell;
  const offsFell = alightingFell;
  for (let call = job.endOfCalls; call !== first;) {
    call = call.previous;
    if (!load<u8>(offsFell + call.stop) || !call.letsOff) continue;
    let a = Lanes.never();
    let b = a;
    let c = a;
    let d = a;
    while (!call.isFirst) {
      const off = Row.at(offs, call.stop);
      if (call.letsOff) {
        a = i16x8.min_u(a, off.a);
        b = i16x8.min_u(b, off.b);
        c = i16x8.min_u(c, off.c);
        d = i16x8.min_u(d, off.d);
      }
      call = call.previous;
      const hop = i16x8.splat(<i16>call.hop);
      a = i16x8.add_sat_u(a, hop);
      b = i16x8.add_sat_u(b, hop);
      c = i16x8.add_sat_u(c, hop);
      d = i16x8.add_sat_u(d, hop);
      store<u8>(onsFell + call.stop, load<u8>(onsFell + call.stop) | (<u8>Rows.lower(Row.at(ons, call.stop), a, b, c, d)));
      const dwell = i16x8.splat(<i16>call.dwell);
      a = i16x8.add_sat_u(a, dwell);
      b = i16x8.add_sat_u(b, dwell);
      c = i16x8.add_sat_u(c, dwell);
      d = i16x8.add_sat_u(d, dwell);
    }
  }
  memory.fill(offsFell, 0, stopCount);
}

/** Says whether any stop was left to walk back from. */
function walkBack(): bool {
  const offs = alighting;
  const offsFell = alightingFell;
  let any = false;
  for (let stop: u32 = 0; stop < stopCount; stop++) {
    if (!load<u8>(leavingFell + stop)) continue;
    store<u8>(leavingFell + stop, 0);
    any = true;
    const on = Row.at(leaving, stop);
    const a = on.a;
    const b = on.b;
    const c = on.c;
    const d = on.d;
    for (let walk = transfers.first(stop), end = transfers.end(stop); walk !== end; walk = walk.next) {
      const step = walk.step;
      const to = walk.to;
      const fell = Rows.lower(
        Row.at(offs, to),
        i16x8.add_sat_u(a, step),
        i16x8.add_sat_u(b, step),
        i16x8.add_sat_u(c, step),
        i16x8.add_sat_u(d, step),
      );
      store<u8>(offsFell + to, load<u8>(offsFell + to) | (<u8>fell));
    }
  }
  return any;
}

/** Turns rows by stop into rows by goal, two stops at a time, so that a search finds neighbouring stops close together. */
function keep(job: LoadingJob, first: u32): void {
  const stride = paddedStops() * 2;
  for (let lane: u32 = 0; lane < LANES; lane += 8) {
    const rows = boundsOf(job, first + lane);
    for (let stop: u32 = 0; stop < stopCount; stop += 2) {
      const even = Rows.packed(stop * ROW_BYTES + lane * 2);
      const odd = Rows.packed((stop + 1) * ROW_BYTES + lane * 2);
      const low = v128.shuffle<u16>(even, odd, 0, 8, 1, 9, 2, 10, 3, 11);
      const high = v128.shuffle<u16>(even, odd, 4, 12, 5, 13, 6, 14, 7, 15);
      const to = rows + stop * 2;
      v128.store32_lane(to, low, 0);
      v128.store32_lane(to + stride, low, 1);
      v128.store32_lane(to + stride * 2, low, 2);
      v128.store32_lane(to + stride * 3, low, 3);
      v128.store32_lane(to + stride * 4, high, 0);
      v128.store32_lane(to + stride * 5, high, 1);
      v128.store32_lane(to + stride * 6, high, 2);
      v128.store32_lane(to + stride * 7, high, 3);
    }
  }
}

export function bound(job: LoadingJob, task: u32): void {
  leaving = claimFilled(paddedStops() * ROW_BYTES, 0xff);
  alighting = claimFilled(paddedStops() * ROW_BYTES, 0xff);
  leavingFell = claimFilled(stopCount, 0);
  alightingFell = claimFilled(stopCount, 0);
  walkToGoals(job, task * LANES);
  do rideBack(job);
  while (walkBack());
  keep(job, task * LANES);
}
