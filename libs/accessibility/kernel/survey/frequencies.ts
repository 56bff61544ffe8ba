// What a line that runs at an even headway wins for sampled journeys. Eight journeys lie in each vector of 16-bit times, and each
// has a few destinations. The vectors of one group of eight, one for each destination, lie together.
import { Words } from '../records';

const VECTOR: u32 = 16;

@unmanaged
export class FrequencyJob {
  groupCount: u32;
  /** The destinations of each journey. Where there are `riders`, it is 1. */
  each: u32;
  /** By site and journey: when it can board there. By site and pair: how long it needs from there. */
  atSites: usize;
  onward: usize;
  /** By pair: its arrival; and as f32, what a second is worth, and the seats that it takes. `riders` may be 0. */
  arrivals: usize;
  worth: usize;
  riders: usize;
  /** The calls of one way. The way out and then the way back are given as pairs: the site, and the seconds since the call before. */
  callCount: u32;
  calls: Words;
  headway: u32;
  seats: u32;
  /** Scratch. By pair: the arrival, and the calls of the ride. By call, as f32: the load. */
  best: usize;
  rides: usize;
  loads: usize;
  /** As f32. By pair: the seconds that it gains. By journey: what those are worth. */
  gains: usize;
  won: usize;
}

/** Each pair's best ride if a bus were always waiting. */
function findRides(job: FrequencyJob): void {
  const groupBytes = job.each * VECTOR;
  const never = i16x8.splat(-1);
  memory.copy(job.best, job.arrivals, job.groupCount * groupBytes);
  for (let group: u32 = 0; group < job.groupCount; group++) {
    const best = job.best + group * groupBytes;
    let arrives = never;
    let boards = never;
    for (let call: u32 = 0; call < 2 * job.callCount; call++) {
      const row = job.calls.get(2 * call) * job.groupCount + group;
      const ready = v128.load(job.atSites + row * VECTOR);
      arrives = call === job.callCount ? never : i16x8.add_sat_u(arrives, i16x8.splat(<i16>job.calls.get(2 * call + 1)));
      const sooner = i16x8.min_u(arrives, ready);
      const boardsHere = i16x8.eq(sooner, ready);
      const alights = v128.or(arrives, boardsHere);
      const onward = job.onward + row * groupBytes;
      if (job.riders) {
        const before = v128.load(best);
        const stays = i16x8.eq(before, i16x8.min_u(before, i16x8.add_sat_u(alights, v128.load(onward))));
        const rides = job.rides + group * VECTOR;
        v128.store(rides, v128.bitselect(v128.load(rides), v128.or(boards, i16x8.splat(<i16>call)), stays));
        boards = v128.bitselect(i16x8.splat(<i16>(call << 8)), boards, boardsHere);
      }
      for (let at: u32 = 0; at < groupBytes; at += VECTOR)
        v128.store(best + at, i16x8.min_u(v128.load(best + at), i16x8.add_sat_u(alights, v128.load(onward + at))));
      arrives = sooner;
    }
  }
}

/** The mean gain over all waits: a pair takes the bus only where the wait is shorter than its margin. */
function findGains(job: FrequencyJob): void {
  const headway = f32x4.splat(<f32>job.headway);
  const half = f32x4.splat(0.5 / <f32>job.headway);
  for (let at: u32 = 0, end = job.groupCount * job.each * VECTOR; at < end; at += 8) {
    const margin = f32x4.convert_i32x4_s(i32x4.sub(v128.load16x4_u(job.arrivals + at), v128.load16x4_u(job.best + at)));
    const waits = f32x4.pmin(margin, headway);
    v128.store(job.gains + 2 * at, f32x4.add(f32x4.sub(margin, waits), f32x4.mul(f32x4.mul(waits, waits), half)));
  }
}

/** Where more riders want a hop than it has seats, each of them gets a share of the gain. */
function shareSeats(job: FrequencyJob): void {
  const count = job.groupCount * 8;
  const loads = job.loads;
  const seats = <f32>job.seats;
  memory.fill(loads, 0, job.callCount * 8);
  for (let pair: u32 = 0; pair < count; pair++) {
    const margin = <u32>load<u16>(job.arrivals + 2 * pair) - <u32>load<u16>(job.best + 2 * pair);
    if (margin === 0) continue;
    const riders = (load<f32>(job.riders + 4 * pair) * <f32>min(margin, job.headway)) / <f32>job.headway;
    const board = loads + 4 * <u32>load<u8>(job.rides + 2 * pair, 1);
    const alight = loads + 4 * <u32>load<u8>(job.rides + 2 * pair);
    store<f32>(board, load<f32>(board) + riders);
    store<f32>(alight, load<f32>(alight) - riders);
  }
  let isFull = false;
  let onBoard: f32 = 0;
  for (let call: u32 = 0; call < 2 * job.callCount; call++) {
    onBoard += load<f32>(loads + 4 * call);
    store<f32>(loads + 4 * call, onBoard > seats ? seats / onBoard : 1);
    isFull = isFull || onBoard > seats;
  }
  for (let pair: u32 = 0; isFull && pair < count; pair++) {
    const gain = load<f32>(job.gains + 4 * pair);
    if (gain === 0) continue;
    let share: f32 = 1;
    for (let hop = <u32>load<u8>(job.rides + 2 * pair, 1), end = <u32>load<u8>(job.rides + 2 * pair); hop < end; hop++) {
      const seated = load<f32>(loads + 4 * hop);
      share = select(seated, share, seated < share);
    }
    store<f32>(job.gains + 4 * pair, gain * share);
  }
}

export function assign(job: FrequencyJob): void {
  findRides(job);
  findGains(job);
  if (job.riders) shareSeats(job);
  for (let group: u32 = 0, at: u32 = 0; group < job.groupCount; group++) {
    let low = f32x4.splat(0);
    let high = low;
    for (const end = at + job.each * 2 * VECTOR; at < end; at += 2 * VECTOR) {
      low = f32x4.add(low, f32x4.mul(v128.load(job.worth + at), v128.load(job.gains + at)));
      high = f32x4.add(high, f32x4.mul(v128.load(job.worth + at, 16), v128.load(job.gains + at, 16)));
    }
    v128.store(job.won + group * 2 * VECTOR, low);
    v128.store(job.won + group * 2 * VECTOR, high, 16);
  }
}

/** Lowers the rows of the line's sites by a ride from any other, with the mean wait. Either way's times serve for both. */
function relax(job: FrequencyJob, table: usize, rowBytes: u32): void {
  const wait = i16x8.splat(<i16>(job.headway / 2));
  for (let call: u32 = 0; call < 2 * job.callCount; call++) {
    if (call % job.callCount === 0) memory.fill(job.best, 0xff, rowBytes);
    const row = table + job.calls.get(2 * call) * rowBytes;
    const hop = i16x8.splat(<i16>job.calls.get(2 * call + 1));
    for (let at: u32 = 0; at < rowBytes; at += VECTOR) {
      const byBus = i16x8.add_sat_u(v128.load(job.best + at), hop);
      const before = v128.load(row + at);
      v128.store(row + at, i16x8.min_u(before, i16x8.add_sat_u(byBus, wait)));
      v128.store(job.best + at, i16x8.min_u(before, byBus));
    }
  }
}

/** After `assign`: makes the line part of the network that the journeys have. */
export function include(job: FrequencyJob): void {
  const pairBytes = job.groupCount * job.each * VECTOR;
  for (let at: u32 = 0; at < pairBytes; at += VECTOR) {
    const low = i32x4.trunc_sat_f32x4_s(v128.load(job.gains + 2 * at));
    const high = i32x4.trunc_sat_f32x4_s(v128.load(job.gains + 2 * at, 16));
    v128.store(job.arrivals + at, i16x8.sub_sat_u(v128.load(job.arrivals + at), i16x8.narrow_i32x4_u(low, high)));
  }
  relax(job, job.atSites, job.groupCount * VECTOR);
  relax(job, job.onward, pairBytes);
}

/** JavaScript copies shared memory a byte at a time. */
export function copy(to: usize, from: usize, bytes: u32): void {
  memory.copy(to, from, bytes);
}
