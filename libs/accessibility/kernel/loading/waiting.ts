// Who reaches a stop in time for which boarding, and who may not ride which hop. Both are kept by moment.
import { Words } from '../records';
import { claim, claimFilled, claimWords, stopCount, transfers } from '../workspace';
import { Crowd, CROWD_BYTES } from './crowd';
import { Batch, JourneysJob } from './records';

export const HAS_NEWCOMERS: u32 = 1;
export const HAS_BARS: u32 = 2;

/** By moment of the batch, and one more for all later ones. Only the marks are cleared: they say which of the rest hold anything. */
export let marks: usize = 0;
export let newcomers: usize = 0;
let lastBars = changetype<Words>(0);
/** By bar, one more than the bar before it at the same moment. */
let earlierBars = changetype<Words>(0);

class Boardings {
  /** Compares four times at once, which nearly always settles it without a loop to mispredict. */
  @inline static firstAtOrAfter(times: usize, from: u32, time: u32): u32 {
    const wanted = i32x4.splat(time);
    let boarding = from;
    let early = i32x4.bitmask(i32x4.lt_s(v128.load(times + boarding * 4), wanted));
    while (early === 15) {
      boarding += 4;
      early = i32x4.bitmask(i32x4.lt_s(v128.load(times + boarding * 4), wanted));
    }
    return boarding + ctz(~early);
  }
}

export function clearWaiting(job: JourneysJob, batch: Batch): void {
  const count = batch.endOfMoments - batch.firstMoment;
  marks = claimFilled(count + 1, 0);
  newcomers = claim((count + 1) * CROWD_BYTES);
  lastBars = claimWords(count + 1);
  earlierBars = claimWords(batch.barCount);
  for (let bar: u32 = 0; bar < batch.barCount; bar++) {
    const turn = min(job.departureOfCall.get(batch.bars.get(bar * 2 + 1)) - batch.firstMoment, count);
    const mark = <u32>load<u8>(marks + turn);
    earlierBars.set(bar, mark & HAS_BARS ? lastBars.get(turn) : 0);
    lastBars.set(turn, bar + 1);
    store<u8>(marks + turn, mark | HAS_BARS);
  }
}

export function removeBarred(batch: Batch, turn: u32, riders: Crowd): void {
  for (let bar = lastBars.get(turn); bar; bar = earlierBars.get(bar - 1)) riders.remove(batch.bars.get((bar - 1) * 2));
}

/** Takes `crowd`, from `time` on, along each walk from `place` to the next boarding at the walk's end. */
export function walkToBoardings(job: JourneysJob, batch: Batch, isChange: bool, place: u32, time: u32, crowd: Crowd): void {
  const walks = isChange ? transfers : job.stopsOfPlace;
  // A change takes at least a second, so the order of moments within one second does not matter.
  const least = <u32>isChange;
  const times = job.boardingTimes;
  const moments = job.boardingMoments;
  const firsts = job.firstBoardings;
  const shift = job.slotShift;
  const first = batch.firstMoment;
  const count = batch.endOfMoments - first;
  const stops = stopCount;
  const allMarks = marks;
  const allNewcomers = newcomers;
  const low = crowd.low;
  const high = crowd.high;
  const slot = (time >> shift) * stops;
  for (let walk = walks.first(place), end = walks.end(place); walk !== end; walk = walk.next) {
    const boarding = Boardings.firstAtOrAfter(times, firsts.get(slot + walk.to), time + max(walk.seconds, least));
    const turn = min(moments.get(boarding) - first, count);
    const mark = <u32>load<u8>(allMarks + turn);
    const known = i32x4.splat(-(<i32>(mark & HAS_NEWCOMERS)));
    const queue = Crowd.at(allNewcomers, turn);
    queue.set(v128.or(v128.and(queue.low, known), low), v128.or(v128.and(queue.high, known), high));
    store<u8>(allMarks + turn, mark | HAS_NEWCOMERS);
  }
}
