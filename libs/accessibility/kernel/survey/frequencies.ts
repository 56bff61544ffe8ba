// What a line that runs at an even headway wins for sampled journeys. Eight journeys lie in each vector of 16-bit times, and each
// has a few destinations. The vectors of one group of eight, one for each destination, lie together.
import { Words } from '../records';
import { Row, ROW_BYTES } from '../row';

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
  /** Scratch. By pair: the arrival, and the calls of the ride. By call: the alightings, and later the load as f32. */
  best: usize;
  rides: usize;
  loads: usize;
  /** As f32. By pair: the seconds that it gains. By journey: what those are worth. */
  gains: usize;
  won: usize;
}

/** By call of the way out: when each of a group's journeys can alight there, by either way. With riders, it finds their rides too. */
function findAlightings(job: FrequencyJob, group: u32): void {
  const never = i16x8.splat(-1);
  const count = job.callCount;
  let soonest = v128.load(job.arrivals + group * VECTOR);
  let rides = never;
  let arrives = never;
  let boards = never;
  for (let call: u32 = 0; call < 2 * count; call++) {
    const row = (job.calls.get(2 * call) * job.groupCount + group) * VECTOR;
    const ready = v128.load(job.atSites + row);
    arrives = call === count ? never : i16x8.add_sat_u(arrives, i16x8.splat(<i16>job.calls.get(2 * call + 1)));
    const sooner = i16x8.min_u(arrives, ready);
    const boardsHere = i16x8.eq(sooner, ready);
    const alights = v128.or(arrives, boardsHere);
    const outward: u32 = call < count ? call : 2 * count - 1 - call;
    const at = job.loads + outward * VECTOR;
    v128.store(at, call < count ? alights : i16x8.min_u(alights, v128.load(at)));
    arrives = sooner;
    if (!job.riders) continue;
    const arrival = i16x8.min_u(soonest, i16x8.add_sat_u(alights, v128.load(job.onward + row)));
    rides = v128.bitselect(rides, v128.or(boards, i16x8.splat(<i16>call)), i16x8.eq(soonest, arrival));
    boards = v128.bitselect(i16x8.splat(<i16>(call << 8)), boards, boardsHere);
    soonest = arrival;
  }
  v128.store(job.rides + group * VECTOR, rides);
}

/** Each pair's best arrival if a bus were always waiting. */
function findRides(job: FrequencyJob): void {
  const groupBytes = job.each * VECTOR;
  const siteBytes = job.groupCount * groupBytes;
  const count = job.callCount;
  const calls = job.calls;
  const alightings = job.loads;
  for (let group: u32 = 0, at: u32 = 0; group < job.groupCount; group++) {
    findAlightings(job, group);
    const end = at + groupBytes;
    // Four destinations at a time stay in registers.
    for (; at + ROW_BYTES <= end; at += ROW_BYTES) {
      const known = changetype<Row>(job.arrivals + at);
      const onward = job.onward + at;
      let a = known.a;
      let b = known.b;
      let c = known.c;
      let d = known.d;
      for (let call: u32 = 0; call < count; call++) {
        const alights = v128.load(alightings + call * VECTOR);
        const row = changetype<Row>(onward + calls.get(2 * call) * siteBytes);
        a = i16x8.min_u(a, i16x8.add_sat_u(alights, row.a));
        b = i16x8.min_u(b, i16x8.add_sat_u(alights, row.b));
        c = i16x8.min_u(c, i16x8.add_sat_u(alights, row.c));
        d = i16x8.min_u(d, i16x8.add_sat_u(alights, row.d));
      }
      changetype<Row>(job.best + at).set(a, b, c, d);
    }
    for (; at < end; at += VECTOR) {
      let best = v128.load(job.arrivals + at);
      for (let call: u32 = 0; call < count; call++) {
        const onward = v128.load(job.onward + at + calls.get(2 * call) * siteBytes);
        best = i16x8.min_u(best, i16x8.add_sat_u(v128.load(alightings + call * VECTOR), onward));
      }
      v128.store(job.best + at, best);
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
