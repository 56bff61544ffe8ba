// Reads the answers to a survey's questions from its profiles.
import { Lanes, Row, ROW_BYTES } from '../row';
import { Boardings } from '../events';
import { Departures, SurveyJob } from './records';
import { traceRegrets } from './regret';

const TASKS_IN_A_BLOCK: u32 = 4;

/** Fills one block's part of the arrivals. A boarding is tried from the last time that makes it, since the earlier ones can wait. */
function setOut(job: SurveyJob, block: u32, departures: Departures): void {
  const profiles = job.profilesOf(block).rows;
  const rows = departures.arrivals + block * ROW_BYTES;
  const onFoot = Row.at(departures.wholeWalks, block);
  const never = Lanes.never();
  const count = departures.count;
  const times = departures.times;
  for (let i: u32 = 0; i < count; i++) {
    const now = i16x8.splat(<i16>times.get(i));
    changetype<Row>(rows + i * job.arrivalBytes).set(
      Lanes.relax(never, onFoot.a, now),
      Lanes.relax(never, onFoot.b, now),
      Lanes.relax(never, onFoot.c, now),
      Lanes.relax(never, onFoot.d, now),
    );
  }
  for (let walk = departures.firstWalk; walk !== departures.endOfWalks; walk = walk.next) {
    let boarding = job.boardingStarts.get(walk.to);
    for (let i: u32 = 0; i < count; i++) {
      boarding = Boardings.firstAtOrAfter(job.boardingTimes, boarding, times.get(i) + walk.seconds);
      const leaves = <u32>load<u16>(job.boardingTimes + boarding * 2);
      while (i + 1 < count && times.get(i + 1) + walk.seconds <= leaves) i++;
      const onward = Row.at(profiles, job.boardingTurns.get(boarding));
      changetype<Row>(rows + i * job.arrivalBytes).lowerTo(onward.a, onward.b, onward.c, onward.d);
    }
  }
  for (let i = count; i > 1; i--) {
    const later = changetype<Row>(rows + (i - 1) * job.arrivalBytes);
    changetype<Row>(rows + (i - 2) * job.arrivalBytes).lowerTo(later.a, later.b, later.c, later.d);
  }
}

/** A task is a part of the departures and of the traces, for one block of targets. */
export function answer(job: SurveyJob, task: u32): void {
  const block = task / TASKS_IN_A_BLOCK;
  const part = task % TASKS_IN_A_BLOCK;
  for (let i = part; i < job.departureCount; i += TASKS_IN_A_BLOCK) {
    setOut(job, block, changetype<Departures>(job.departures + i * offsetof<Departures>()));
  }
  const first = job.traceStarts.get(block);
  const count = job.traceStarts.get(block + 1) - first;
  traceRegrets(job, block, first + (count * part) / TASKS_IN_A_BLOCK, first + (count * (part + 1)) / TASKS_IN_A_BLOCK);
}
