// Profile connection scan (Dibbelt, Pajor, Strasser and Wagner, 2013): one pass backwards in time gives, for every boarding, the
// earliest arrival at each of 32 targets.
import { Event, Walk, Words } from '../records';
import { Lanes, LANES, NEVER, Row, ROW_BYTES } from '../row';
import { Boardings } from '../timetable';
import { claim, claimFilled, claimWords, claimZeros, stopCount, transfers } from '../workspace';
import { SurveyJob } from './records';

/** Rows by turn: the earliest arrivals of a rider who is at its stop in time for this boarding. Turn 0 never arrives. */
export let profiles: usize = 0;
/** By turn: the lanes for which this very boarding is as good as any later one, and the address of its event. */
export let bestLanes = changetype<Words>(0);
export let eventOfTurn = changetype<Words>(0);
/** By event: the address of its run's next event, or 0; and its turn, where riders may board. */
export let nextOfRun = changetype<Words>(0);
export let turnOfEvent = changetype<Words>(0);
/** Rows by stop: the walk to each target. */
export let egress: usize = 0;
let hasEgress = changetype<Words>(0);
/** By stop, the earliest boarding that has been scanned. */
let cursors = changetype<Words>(0);

export function indexOfEvent(job: SurveyJob, event: Event): u32 {
  return <u32>(changetype<usize>(event) - changetype<usize>(job.firstEvent)) / offsetof<Event>();
}

function placeTargets(job: SurveyJob, block: u32): void {
  egress = claimFilled(stopCount * ROW_BYTES, 0xff);
  hasEgress = claimZeros(stopCount);
  for (let target = block * LANES; target < min(job.targetCount, (block + 1) * LANES); target++) {
    const end = changetype<Walk>(job.targetWalks.get(target * 2 + 1));
    for (let walk = changetype<Walk>(job.targetWalks.get(target * 2)); walk !== end; walk = walk.next) {
      Row.at(egress, walk.to).setLane(target % LANES, walk.seconds);
      hasEgress.set(walk.to, 1);
    }
  }
}

function alight(job: SurveyJob, event: Event, riders: Row): void {
  const times = job.boardingTimes;
  const turns = job.boardingTurns;
  const time: u32 = event.time;
  let a = riders.a;
  let b = riders.b;
  let c = riders.c;
  let d = riders.d;
  if (hasEgress.get(event.stop)) {
    const walks = Row.at(egress, event.stop);
    const now = i16x8.splat(<i16>time);
    a = Lanes.relax(a, walks.a, now);
    b = Lanes.relax(b, walks.b, now);
    c = Lanes.relax(c, walks.c, now);
    d = Lanes.relax(d, walks.d, now);
  }
  for (let walk = transfers.first(event.stop), end = transfers.end(event.stop); walk !== end; walk = walk.next) {
    const onward = Row.at(
      profiles,
      turns.get(Boardings.firstAtOrAfter(times, cursors.get(walk.to), time + max(walk.seconds, 1))),
    );
    a = i16x8.min_u(a, onward.a);
    b = i16x8.min_u(b, onward.b);
    c = i16x8.min_u(c, onward.c);
    d = i16x8.min_u(d, onward.d);
  }
  riders.set(a, b, c, d);
}

function board(job: SurveyJob, event: Event, riders: Row): void {
  const boarding = cursors.get(event.stop) - 1;
  cursors.set(event.stop, boarding);
  const turn = job.boardingTurns.get(boarding);
  const later = Row.at(profiles, job.boardingTurns.get(boarding + 1));
  const profile = Row.at(profiles, turn);
  profile.copy(later);
  profile.lowerTo(riders.a, riders.b, riders.c, riders.d);
  bestLanes.set(turn, riders.lanesAtMost(later.a, later.b, later.c, later.d));
  eventOfTurn.set(turn, <u32>changetype<usize>(event));
  turnOfEvent.set(indexOfEvent(job, event), turn);
}

export function scanProfiles(job: SurveyJob, block: u32): void {
  const eventCount = indexOfEvent(job, job.endOfEvents);
  profiles = claim((job.boardingCount + 1) * ROW_BYTES);
  memory.fill(profiles, 0xff, ROW_BYTES);
  bestLanes = claimWords(job.boardingCount + 1);
  eventOfTurn = claimWords(job.boardingCount + 1);
  nextOfRun = claimWords(eventCount);
  turnOfEvent = claimWords(eventCount);
  const aboard = claimFilled(job.runCount * ROW_BYTES, 0xff);
  const latest = claimZeros(job.runCount);
  cursors = claimWords(stopCount);
  for (let stop: u32 = 0; stop < stopCount; stop++) cursors.set(stop, job.boardingStarts.get(stop + 1) - 1);
  placeTargets(job, block);

  for (let index = eventCount; index-- > 0;) {
    const event = changetype<Event>(changetype<usize>(job.firstEvent) + index * offsetof<Event>());
    const riders = Row.at(aboard, event.run);
    nextOfRun.set(index, latest.get(event.run));
    latest.set(event.run, <u32>changetype<usize>(event));
    if (event.takesOn) board(job, event, riders);
    if (event.letsOff) alight(job, event, riders);
  }
}

/** The position, among all boardings, of the first that a rider can make at the end of a walk. */
export function firstBoarding(job: SurveyJob, walk: Walk, time: u32): u32 {
  return Boardings.firstAtOrAfter(job.boardingTimes, job.boardingStarts.get(walk.to), min<u32>(NEVER, time + walk.seconds));
}
