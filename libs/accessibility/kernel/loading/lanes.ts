// What is known of each party of the batch in hand: its size, where it is bound, and its best arrival so far.
import { Words } from '../records';
import { claim, claimFilled, claimZeros, stopCount } from '../workspace';
import { Crowd, CROWD_BYTES, Entry, PARTIES } from './crowd';
import { Batch, JourneysJob } from './records';
import { walkToBoardings } from './waiting';

/** By lane: the time of arriving, and the last alighting on the way there, or 0 on foot. */
export let arrivals = changetype<Words>(0);
export let lastAlightings = changetype<Words>(0);
/** Those who could still arrive sooner. */
export let travelling = changetype<Crowd>(0);
/** By stop, who can walk from there to where they are bound. */
export let bound: usize = 0;
export let largest: f64 = 0;
let smallest: f64 = 0;
let sizes: usize = 0;
let destinations = changetype<Words>(0);

export function setOut(job: JourneysJob, batch: Batch): void {
  arrivals = claimZeros(PARTIES);
  lastAlightings = claimZeros(PARTIES);
  destinations = claimZeros(PARTIES);
  travelling = changetype<Crowd>(claimFilled(CROWD_BYTES, 0));
  bound = claimFilled(stopCount * CROWD_BYTES, 0);
  sizes = claimFilled(PARTIES * 8, 0);
  largest = 0;
  smallest = Infinity;
  const alone = changetype<Crowd>(claim(CROWD_BYTES));
  const walks = job.stopsOfPlace;
  for (let lane: u32 = 0; lane < batch.count; lane++) {
    const party = job.party(batch.parties.get(lane));
    const size = load<f64>(job.riders + batch.parties.get(lane) * 8);
    store<f64>(sizes + lane * 8, size);
    largest = max(largest, size);
    smallest = min(smallest, size);
    arrivals.set(lane, party.leave + party.onFoot);
    destinations.set(lane, party.to);
    alone.set(i32x4.splat(0), i32x4.splat(0));
    alone.add(lane);
    walkToBoardings(job, batch, false, party.from, party.leave, alone);
    const crowds = bound;
    for (let walk = walks.first(party.to), end = walks.end(party.to); walk !== end; walk = walk.next) {
      Crowd.at(crowds, walk.to).add(lane);
    }
  }
}

/** Leaves in `travelling` those who arrive after `time`, and says whether there are any. */
export function anyTravellingAfter(time: u32): bool {
  const now = i32x4.splat(time);
  for (let lane: u32 = 0; lane < PARTIES; lane += 8) {
    const times = changetype<usize>(arrivals) + lane * 4;
    const later = i16x8.narrow_i32x4_s(i32x4.gt_s(v128.load(times), now), i32x4.gt_s(v128.load(times, 16), now));
    store<u8>(changetype<usize>(travelling) + lane / 8, i16x8.bitmask(later));
  }
  return v128.any_true(v128.or(travelling.low, travelling.high));
}

/** Lets those who have alighted at `stop` walk the rest of the way. */
export function walkHome(job: JourneysJob, stop: u32, alighting: Entry): void {
  for (let part: u32 = 0; part < CROWD_BYTES; part += 8) {
    let lanes = load<u64>(changetype<usize>(alighting) + part) & load<u64>(bound + stop * CROWD_BYTES + part);
    for (; lanes; lanes &= lanes - 1) {
      const lane = part * 8 + <u32>ctz(lanes);
      const arrival = alighting.time + job.walkSeconds(job.metres(destinations.get(lane), stop));
      if (arrival >= arrivals.get(lane)) continue;
      arrivals.set(lane, arrival);
      lastAlightings.set(lane, changetype<u32>(alighting));
    }
  }
}

export function removeLargerThan(room: f64, riders: Crowd): void {
  if (room < smallest) return riders.set(i32x4.splat(0), i32x4.splat(0));
  for (let part: u32 = 0; part < CROWD_BYTES; part += 8) {
    const word = changetype<usize>(riders) + part;
    let fitting: u64 = 0;
    for (let lanes = load<u64>(word); lanes; lanes &= lanes - 1) {
      fitting |= (<u64>(load<f64>(sizes + (part * 8 + <u32>ctz(lanes)) * 8) <= room)) << ctz(lanes);
    }
    store<u64>(word, fitting);
  }
}
