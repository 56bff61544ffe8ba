// One pass over the timetable, in order of time, serves 256 parties. A bit says whether a party can be at a stop by now, or on a
// run. The time needs no label, because it is that of the moment in hand.
import { Words } from '../records';
import { claim, claimFilled, claimZeros, stopCount } from '../workspace';
import { Crowd, CROWD_BYTES, Entry } from './crowd';
import { anyTravellingAfter, bound, largest, removeLargerThan, setOut, travelling, walkHome } from './lanes';
import { Batch, JourneysJob } from './records';
import { clearWaiting, HAS_BARS, HAS_NEWCOMERS, marks, newcomers, removeBarred, walkToBoardings } from './waiting';

/** How often those who have arrived are dropped from the scan. */
const ROLL_CALL_SECONDS: u32 = 60;

/** By stop: who has alighted there so far, and the last entry of that. */
export let alighted: usize = 0;
export let lastAlightingAt = changetype<Words>(0);

export function scan(job: JourneysJob, batch: Batch): void {
  clearWaiting(job, batch);
  setOut(job, batch);
  alighted = claimFilled(stopCount * CROWD_BYTES, 0);
  lastAlightingAt = claimZeros(stopCount);
  const waiting = claimFilled(stopCount * CROWD_BYTES, 0);
  const aboard = claimFilled(job.runCount * CROWD_BYTES, 0);
  const lastBoardingOf = claimZeros(job.runCount);
  const first = batch.firstMoment;
  const count = batch.endOfMoments - first;
  let entry = changetype<Entry>(claim(count * 2 * offsetof<Entry>()));
  let rollCall: u32 = 0;

  for (let turn: u32 = 0; turn < count; turn++) {
    const moment = job.moment(first + turn);
    const time = moment.time;
    if (time >= rollCall) {
      if (!anyTravellingAfter(time)) return;
      rollCall = time + ROLL_CALL_SECONDS;
    }
    const stop = moment.stop;
    const riders = Crowd.at(aboard, moment.run);

    if (moment.letsOff) {
      const known = Crowd.at(alighted, stop);
      const low = v128.andnot(v128.and(riders.low, travelling.low), known.low);
      const high = v128.andnot(v128.and(riders.high, travelling.high), known.high);
      if (v128.any_true(v128.or(low, high))) {
        known.set(v128.or(known.low, low), v128.or(known.high, high));
        entry.note(low, high, first + turn, lastAlightingAt, stop);
        entry.lastBoarding = changetype<Entry>(lastBoardingOf.get(moment.run));
        entry.time = time;
        const near = Crowd.at(bound, stop);
        if (v128.any_true(v128.or(v128.and(low, near.low), v128.and(high, near.high)))) walkHome(job, stop, entry);
        walkToBoardings(job, batch, true, stop, time, changetype<Crowd>(entry));
        entry = entry.next;
      }
    }

    const mark = <u32>load<u8>(marks + turn);
    if (moment.takesOn) {
      const queue = Crowd.at(waiting, stop);
      if (mark & HAS_NEWCOMERS) {
        const come = Crowd.at(newcomers, turn);
        queue.set(v128.or(queue.low, come.low), v128.or(queue.high, come.high));
      }
      const low = v128.andnot(v128.and(queue.low, travelling.low), riders.low);
      const high = v128.andnot(v128.and(queue.high, travelling.high), riders.high);
      if (v128.any_true(v128.or(low, high))) {
        riders.set(v128.or(riders.low, low), v128.or(riders.high, high));
        entry.note(low, high, first + turn, lastBoardingOf, moment.run);
        entry = entry.next;
      }
    }

    const room = load<f64>(job.room + moment.call * 8);
    if (room < largest && moment.leaves) removeLargerThan(room, riders);
    if (mark & HAS_BARS) removeBarred(batch, turn, riders);
  }
}
