// Profile connection scan (Dibbelt, Pajor, Strasser and Wagner, 2013): one pass backwards in time gives, for every boarding, the
// earliest arrival at each of 32 targets.
import { Event, Walk, Words } from '../records';
import { Lanes, LANES, Row, ROW_BYTES } from '../row';
import { claimFilled, claimZeros, stopCount } from '../workspace';
import { Profiles, SurveyJob } from './records';

/** Readies a block's profiles, and sets `hasEgress` for each stop from which one of its targets is within the walk. */
function placeTargets(job: SurveyJob, block: u32, hasEgress: Words): void {
  const profiles = job.profilesOf(block);
  memory.fill(profiles.rows, 0xff, ROW_BYTES);
  memory.fill(changetype<usize>(profiles.exitLanes), 0, job.callCount * 4);
  memory.fill(profiles.egress, 0xff, stopCount * ROW_BYTES);
  for (let target = block * LANES; target < min(job.targetCount, (block + 1) * LANES); target++) {
    const end = changetype<Walk>(job.targetWalks.get(target * 2 + 1));
    for (let walk = changetype<Walk>(job.targetWalks.get(target * 2)); walk !== end; walk = walk.next) {
      Row.at(profiles.egress, walk.to).setLane(target % LANES, walk.seconds);
      hasEgress.set(walk.to, 1);
    }
  }
}

class Scan {
  @inline static board(profiles: Profiles, riders: Row, turn: u32, laterTurn: u32): void {
    const later = Row.at(profiles.rows, laterTurn);
    profiles.bestLanes.set(turn, riders.lanesAtMost(later.a, later.b, later.c, later.d));
    Row.at(profiles.rows, turn).set(
      i16x8.min_u(later.a, riders.a),
      i16x8.min_u(later.b, riders.b),
      i16x8.min_u(later.c, riders.c),
      i16x8.min_u(later.d, riders.d),
    );
  }

  /** Gives the lanes that it improves. */
  @inline static alight(profiles: Profiles, riders: Row, event: Event, hasEgress: u32, turns: Words, count: u32): u32 {
    let a = riders.a;
    let b = riders.b;
    let c = riders.c;
    let d = riders.d;
    if (hasEgress) {
      const walks = Row.at(profiles.egress, event.stop);
      const now = i16x8.splat(<i16>event.time);
      a = Lanes.relax(a, walks.a, now);
      b = Lanes.relax(b, walks.b, now);
      c = Lanes.relax(c, walks.c, now);
      d = Lanes.relax(d, walks.d, now);
    }
    for (let i: u32 = 0, rows = profiles.rows; i < count; i++) {
      const onward = Row.at(rows, turns.get(i));
      a = i16x8.min_u(a, onward.a);
      b = i16x8.min_u(b, onward.b);
      c = i16x8.min_u(c, onward.c);
      d = i16x8.min_u(d, onward.d);
    }
    const unchanged = riders.lanesAtMost(a, b, c, d);
    riders.set(a, b, c, d);
    return ~unchanged;
  }
}

/** A task is a few blocks of targets, which share the reading of each event. */
export function scan(job: SurveyJob, task: u32): void {
  const first = task * job.blocksInAScan;
  const blocks = min(job.blocksInAScan, (job.targetCount + LANES - 1) / LANES - first);
  const aboard = claimFilled(job.runCount * blocks * ROW_BYTES, 0xff);
  const hasEgress = claimZeros(stopCount);
  for (let i: u32 = 0; i < blocks; i++) placeTargets(job, first + i, hasEgress);

  let index = (changetype<u32>(job.endOfEvents) - changetype<u32>(job.firstEvent)) / <u32>offsetof<Event>();
  let turn = job.boardingStarts.get(stopCount) - stopCount;
  for (let event = job.endOfEvents; index-- > 0;) {
    event = event.previous;
    const riders = aboard + event.run * blocks * ROW_BYTES;
    if (event.takesOn) {
      const laterTurn = job.laterTurns.get(turn);
      for (let i: u32 = 0; i < blocks; i++) Scan.board(job.profilesOf(first + i), Row.at(riders, i), turn, laterTurn);
      turn--;
    }
    if (!event.letsOff) continue;
    const turns = changetype<Words>(changetype<usize>(job.changeTurns) + job.changeStarts.get(index) * 4);
    const count = job.changeStarts.get(index + 1) - job.changeStarts.get(index);
    const walksOn = hasEgress.get(event.stop);
    if (!(count | walksOn)) continue;
    const call = job.callOf(event);
    for (let i: u32 = 0; i < blocks; i++) {
      const profiles = job.profilesOf(first + i);
      profiles.exitLanes.set(call, Scan.alight(profiles, Row.at(riders, i), event, walksOn, turns, count));
    }
  }
}
