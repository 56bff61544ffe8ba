// What added trips win for sampled journeys. A connection scan over the added trips alone carries 128 journeys as the bits of one
// vector. Whoever reaches a site sooner than before goes on by the surveyed arrivals from there.
import { Words } from '../records';
import { Row, ROW_BYTES } from '../row';
import { claim, claimFilled } from '../workspace';

const GROUP: u32 = 128;
const VECTOR: u32 = 16;
/** Savings are added up in units of 4 seconds, so that those of a whole origin fit in 16 bits. */
const SHIFT = 2;

/** 128 journeys that start at about the same time. */
@unmanaged
class Group {
  firstMinute: u32;
  endMinute: u32;
  /** By minute and site: a bit for each journey that is there by then without any added trip. */
  present: usize;
  /** By journey and target: the 16-bit arrival without any added trip. */
  arrivals: usize;
  /** By journey. */
  origins: Words;
}

@unmanaged
export class GainsJob {
  siteCount: u32;
  minuteCount: u32;
  originCount: u32;
  rowBytes: u32;
  groupCount: u32;
  groups: usize;
  /** By site, minute and target: the 16-bit arrival of a rider who is ready to board there. */
  onward: usize;
  /** By origin and target, as f32: the mean seconds of its journeys, and the target's weight over those seconds. */
  meanSeconds: usize;
  terms: usize;
  journeysOfOrigin: u32;
  tripCount: u32;
  /** For each minute, where its alightings and its boardings begin among the calls; and the count of all. */
  callStarts: Words;
  /** The trip, above 8 bits of the site. */
  calls: Words;
  /** By origin, as f32. */
  gains: usize;
}

class Journeys {
  /** Writes into `best`, for each of up to 64 journeys, the sooner of its row in `known` and of `onward`. */
  @inline static lower(bytes: u32, journeys: u64, known: usize, best: usize, onward: usize): void {
    for (let left = journeys; left; left &= left - 1) {
      const row = <u32>ctz(left) * bytes;
      for (let at: u32 = 0; at < bytes; at += ROW_BYTES) {
        const old = changetype<Row>(known + row + at);
        const other = changetype<Row>(onward + at);
        changetype<Row>(best + row + at).set(
          i16x8.min_u(old.a, other.a),
          i16x8.min_u(old.b, other.b),
          i16x8.min_u(old.c, other.c),
          i16x8.min_u(old.d, other.d),
        );
      }
    }
  }

  @inline static lowerAll(bytes: u32, journeys: v128, known: usize, best: usize, onward: usize): void {
    Journeys.lower(bytes, i64x2.extract_lane(journeys, 0), known, best, onward);
    Journeys.lower(bytes, i64x2.extract_lane(journeys, 1), known + 64 * bytes, best + 64 * bytes, onward);
  }
}

/** Gives the group's journeys that get somewhere sooner. Only their rows of `best` are written. */
function ride(job: GainsJob, group: Group, best: usize, reached: usize, aboard: usize): v128 {
  const starts = job.callStarts;
  const calls = job.calls;
  const bytes = job.rowBytes;
  let present = group.present;
  let helped = i64x2.splat(0);
  for (let minute = group.firstMinute; minute < group.endMinute; minute++, present += job.siteCount * VECTOR) {
    const boardings = starts.get(minute * 2 + 1);
    for (let i = starts.get(minute * 2); i < boardings; i++) {
      const call = calls.get(i);
      const site = (call & 0xff) * VECTOR;
      const there = v128.load(reached + site);
      const sooner = v128.andnot(v128.load(aboard + (call >> 8) * VECTOR), v128.or(there, v128.load(present + site)));
      if (!v128.any_true(sooner)) continue;
      v128.store(reached + site, v128.or(there, sooner));
      const onward = job.onward + ((call & 0xff) * job.minuteCount + minute) * bytes;
      Journeys.lowerAll(bytes, v128.andnot(sooner, helped), group.arrivals, best, onward);
      Journeys.lowerAll(bytes, v128.and(sooner, helped), best, best, onward);
      helped = v128.or(helped, sooner);
    }
    for (let i = boardings, end = starts.get(minute * 2 + 2); i < end; i++) {
      const call = calls.get(i);
      const site = (call & 0xff) * VECTOR;
      const riders = aboard + (call >> 8) * VECTOR;
      v128.store(riders, v128.or(v128.load(riders), v128.or(v128.load(reached + site), v128.load(present + site))));
    }
  }
  return helped;
}

function addSavings(job: GainsJob, group: Group, journeys: u64, first: u32, best: usize, savings: usize): void {
  const bytes = job.rowBytes;
  for (let left = journeys; left; left &= left - 1) {
    const journey = first + <u32>ctz(left);
    const sums = savings + group.origins.get(journey) * bytes;
    const before = group.arrivals + journey * bytes;
    const after = best + journey * bytes;
    for (let at: u32 = 0; at < bytes; at += VECTOR) {
      const saved = i16x8.shr_u(i16x8.sub(v128.load(before + at), v128.load(after + at)), SHIFT);
      v128.store(sums + at, i16x8.add_sat_u(v128.load(sums + at), saved));
    }
  }
}

/** The rise of Eq. 1: weight / (mean - saved) - weight / mean, over the targets. */
function sumGains(job: GainsJob, savings: usize): void {
  const scale = f32x4.splat(<f32>(1 << SHIFT) / <f32>job.journeysOfOrigin);
  const least = f32x4.splat(60);
  for (let origin: u32 = 0, at: u32 = 0; origin < job.originCount; origin++) {
    let sum = f32x4.splat(0);
    for (const end = at + job.rowBytes; at < end; at += 8) {
      const saved = f32x4.mul(f32x4.convert_i32x4_s(v128.load16x4_u(savings + at)), scale);
      const seconds = f32x4.pmax(least, f32x4.sub(v128.load(job.meanSeconds + at * 2), saved));
      sum = f32x4.add(sum, f32x4.div(f32x4.mul(v128.load(job.terms + at * 2), saved), seconds));
    }
    const pairs = f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1);
    store<f32>(job.gains + origin * 4, pairs + f32x4.extract_lane(sum, 2) + f32x4.extract_lane(sum, 3));
  }
}

export function gains(job: GainsJob, _task: u32): void {
  const savings = claimFilled(job.originCount * job.rowBytes, 0);
  const best = claim(GROUP * job.rowBytes);
  const reached = claim(job.siteCount * VECTOR);
  const aboard = claim(job.tripCount * VECTOR);
  for (let index: u32 = 0; index < job.groupCount; index++) {
    const group = changetype<Group>(job.groups + index * offsetof<Group>());
    memory.fill(reached, 0, job.siteCount * VECTOR);
    memory.fill(aboard, 0, job.tripCount * VECTOR);
    const helped = ride(job, group, best, reached, aboard);
    addSavings(job, group, i64x2.extract_lane(helped, 0), 0, best, savings);
    addSavings(job, group, i64x2.extract_lane(helped, 1), 64, best, savings);
  }
  sumGains(job, savings);
}
