// Profile connection scan (Dibbelt, Pajor, Strasser and Wagner, 2013): one pass backwards in time gives, for every boarding, the
// earliest arrival at each of 32 targets.
import { Event, Walk, Words } from '../records';
import { Lanes, LANES, Row, ROW_BYTES } from '../row';
import { Boardings } from '../timetable';
import { claimFilled, claimWords, claimZeros, stopCount } from '../workspace';
import { Profiles, SurveyJob } from './records';

/** Gives 1 for each stop from which a target is within the walk. */
function placeTargets(job: SurveyJob, block: u32, egress: usize): Words {
  memory.fill(egress, 0xff, stopCount * ROW_BYTES);
  const hasEgress = claimZeros(stopCount);
  for (let target = block * LANES; target < min(job.targetCount, (block + 1) * LANES); target++) {
    const end = changetype<Walk>(job.targetWalks.get(target * 2 + 1));
    for (let walk = changetype<Walk>(job.targetWalks.get(target * 2)); walk !== end; walk = walk.next) {
      Row.at(egress, walk.to).setLane(target % LANES, walk.seconds);
      hasEgress.set(walk.to, 1);
    }
  }
  return hasEgress;
}

/** `cursors` holds, by stop, the earliest boarding that has been scanned. */
class Scan {
  @inline static alight(job: SurveyJob, profiles: Profiles, cursors: Words, hasEgress: Words, event: Event, riders: Row): void {
    const time: u32 = event.time;
    let a = riders.a;
    let b = riders.b;
    let c = riders.c;
    let d = riders.d;
    if (hasEgress.get(event.stop)) {
      const walks = Row.at(profiles.egress, event.stop);
      const now = i16x8.splat(<i16>time);
      a = Lanes.relax(a, walks.a, now);
      b = Lanes.relax(b, walks.b, now);
      c = Lanes.relax(c, walks.c, now);
      d = Lanes.relax(d, walks.d, now);
    }
    const changes = job.changesOf(event);
    for (let walk = changes.first(event.call), end = changes.end(event.call); walk !== end; walk = walk.next) {
      const boarding = Boardings.firstAtOrAfter(job.boardingTimes, cursors.get(walk.to), time + walk.seconds);
      const onward = Row.at(profiles.rows, job.boardingTurns.get(boarding));
      a = i16x8.min_u(a, onward.a);
      b = i16x8.min_u(b, onward.b);
      c = i16x8.min_u(c, onward.c);
      d = i16x8.min_u(d, onward.d);
    }
    riders.set(a, b, c, d);
  }

  @inline static board(job: SurveyJob, profiles: Profiles, cursors: Words, event: Event, riders: Row): void {
    const boarding = cursors.get(event.stop) - 1;
    cursors.set(event.stop, boarding);
    const turn = job.boardingTurns.get(boarding);
    const later = Row.at(profiles.rows, job.boardingTurns.get(boarding + 1));
    profiles.bestLanes.set(turn, riders.lanesAtMost(later.a, later.b, later.c, later.d));
    Row.at(profiles.rows, turn).set(
      i16x8.min_u(later.a, riders.a),
      i16x8.min_u(later.b, riders.b),
      i16x8.min_u(later.c, riders.c),
      i16x8.min_u(later.d, riders.d),
    );
  }
}

/** A task is one block of targets. */
export function scan(job: SurveyJob, block: u32): void {
  const profiles = job.profilesOf(block);
  memory.fill(profiles.rows, 0xff, ROW_BYTES);
  const aboard = claimFilled(job.runCount * ROW_BYTES, 0xff);
  const cursors = claimWords(stopCount);
  for (let stop: u32 = 0; stop < stopCount; stop++) cursors.set(stop, job.boardingStarts.get(stop + 1) - 1);
  const hasEgress = placeTargets(job, block, profiles.egress);
  for (let event = job.endOfEvents; event !== job.firstEvent;) {
    event = event.previous;
    const riders = Row.at(aboard, event.run);
    if (event.takesOn) Scan.board(job, profiles, cursors, event, riders);
    if (event.letsOff) Scan.alight(job, profiles, cursors, hasEgress, event, riders);
  }
}
