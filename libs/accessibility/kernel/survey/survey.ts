import { Lanes, NEVER, Row, ROW_BYTES } from '../row';
import { Boardings } from '../timetable';
import { profiles, scanProfiles } from './profile';
import { Departures, SurveyJob } from './records';
import { traceRegrets } from './regret';

/** Fills one block's part of the rows from `rows` on, one for each time. */
function setOut(job: SurveyJob, block: u32, departures: Departures, rows: usize): void {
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
      boarding = Boardings.firstAtOrAfter(job.boardingTimes, boarding, min<u32>(NEVER, departures.times.get(i) + walk.seconds));
      const onward = Row.at(profiles, job.boardingTurns.get(boarding));
      changetype<Row>(rows + i * job.arrivalBytes).lowerTo(onward.a, onward.b, onward.c, onward.d);
    }
  }
}

export function survey(job: SurveyJob, block: u32): void {
  scanProfiles(job, block);
  let rows = job.arrivals + block * ROW_BYTES;
  for (let i: u32 = 0; i < job.departureCount; i++) {
    const departures = changetype<Departures>(job.departures + i * offsetof<Departures>());
    setOut(job, block, departures, rows);
    rows += departures.count * job.arrivalBytes;
  }
  const end = job.traceStarts.get(block + 1);
  for (let index = job.traceStarts.get(block); index !== end; index++) traceRegrets(job, index);
}
