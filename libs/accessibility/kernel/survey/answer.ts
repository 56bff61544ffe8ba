// Reads the answers to a survey's questions from its profiles.
import { Lanes, Row, ROW_BYTES } from '../row';
import { Boardings } from '../timetable';
import { Departures, SurveyJob } from './records';
import { traceRegrets } from './regret';

const TASKS_IN_A_BLOCK: u32 = 4;

/** Fills one block's part of the arrivals. */
function setOut(job: SurveyJob, block: u32, departures: Departures): void {
  const profiles = job.profilesOf(block).rows;
  const rows = departures.arrivals + block * ROW_BYTES;
  const onFoot = Row.at(departures.wholeWalks, block);
  const never = Lanes.never();
  for (let i: u32 = 0; i < departures.count; i++) {
    const now = i16x8.splat(<i16>departures.times.get(i));
    changetype<Row>(rows + i * job.arrivalBytes).set(
      Lanes.relax(never, onFoot.a, now),
      Lanes.relax(never, onFoot.b, now),
      Lanes.relax(never, onFoot.c, now),
      Lanes.relax(never, onFoot.d, now),
    );
  }
  for (let walk = departures.firstWalk; walk !== departures.endOfWalks; walk = walk.next) {
    let boarding = job.boardingStarts.get(walk.to);
    for (let i: u32 = 0; i < departures.count; i++) {
      boarding = Boardings.firstAtOrAfter(job.boardingTimes, boarding, departures.times.get(i) + walk.seconds);
      const onward = Row.at(profiles, job.boardingTurns.get(boarding));
      changetype<Row>(rows + i * job.arrivalBytes).lowerTo(onward.a, onward.b, onward.c, onward.d);
    }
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
