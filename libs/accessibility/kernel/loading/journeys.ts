// Room only shrinks, so a party's uncrowded journey is the quickest for as long as it has room. Threads share out the search for
// those. One thread then boards the parties in order, and searches again for each whose journey has filled.
import { NEVER } from '../row';
import { access, claimLabels, egress, markWalks } from './labels';
import { Journey, Leg, LineCall, LoadingJob, Party } from './records';
import { best, lastAlighting, search } from './search';
import { claimSteps, Step } from './steps';

const PARTIES_IN_A_TASK: u32 = 128;

/** Boards the leg's trip at the nearest call that the party can reach in time on foot from its origin, and says if there is one. */
function boardOnFoot(job: LoadingJob, party: Party, needsRoom: bool, leg: Step): bool {
  let least = <u32>NEVER;
  for (let call = leg.call; !call.isFirst;) {
    call = call.previous;
    const seconds = <i32>call.departures.get(leg.trip) - party.leave;
    if (seconds < 0 || (needsRoom && job.room(call.cell(leg.trip)).here < party.riders)) break;
    const walk = <u32>load<u16>(access + call.stop * 2);
    if (!call.takesOn || walk >= least || walk > <u32>seconds) continue;
    least = walk;
    leg.boarding = call;
  }
  return least !== NEVER;
}

function findJourney(job: LoadingJob, party: Party, needsRoom: bool, journey: Journey): void {
  markWalks(job, party.from, access, false);
  markWalks(job, party.to, egress, false);
  search(job, party, needsRoom);
  let count: u32 = 0;
  for (let step = lastAlighting; changetype<usize>(step); step = step.after, count++) {
    if (boardOnFoot(job, party, needsRoom, step)) step.after = changetype<Step>(0);
  }
  markWalks(job, party.from, access, true);
  markWalks(job, party.to, egress, true);
  const bytes = count * <u32>offsetof<Leg>();
  const first = atomic.add<u32>(changetype<usize>(job), bytes, offsetof<LoadingJob>('freeLegs'));
  if (first + bytes > job.endOfLegs) unreachable();
  let leg = changetype<Leg>(first);
  for (let step = lastAlighting; changetype<usize>(step); step = step.after, leg = leg.next) {
    leg.boarding = step.boarding;
    leg.trip = step.trip;
    leg.hops = step.call.firstCell - step.boarding.firstCell;
  }
  journey.seconds = best;
  journey.firstLeg = changetype<Leg>(first);
  journey.endOfLegs = leg;
}

export function routeUncrowded(job: LoadingJob, task: u32): void {
  claimLabels(job);
  claimSteps(job.mostSteps);
  for (let at = task * PARTIES_IN_A_TASK; at < min(job.partyCount, (task + 1) * PARTIES_IN_A_TASK); at++) {
    const index = job.partiesByGoal.get(at);
    const journey = job.journey(index);
    findJourney(job, job.party(index), false, journey);
    journey.uncrowdedSeconds = journey.seconds;
    journey.refusedAt = changetype<LineCall>(0);
  }
}

function hasRoom(job: LoadingJob, leg: Leg, riders: f64): bool {
  const first = leg.boarding.cell(leg.trip);
  if (job.room(first).ahead >= riders) return true;
  for (let cell = first; cell < first + leg.hops; cell++) if (job.room(cell).here < riders) return false;
  return true;
}

function takeRoom(job: LoadingJob, leg: Leg, riders: f64): void {
  const first = leg.boarding.cell(leg.trip);
  let cell = first + leg.hops;
  let ahead = job.room(cell).ahead;
  while (cell > first) {
    const room = job.room(--cell);
    room.here -= riders;
    room.ahead = ahead = room.here < ahead ? room.here : ahead;
  }
  for (let call = leg.boarding; !call.isFirst && job.room(cell - 1).ahead > ahead; call = call.previous)
    job.room(--cell).ahead = ahead;
}

export function boardInOrder(job: LoadingJob, _task: u32): void {
  claimLabels(job);
  claimSteps(job.mostSteps);
  for (let index: u32 = 0; index < job.partyCount; index++) {
    const party = job.party(index);
    const journey = job.journey(index);
    for (let leg = journey.firstLeg; leg !== journey.endOfLegs; leg = leg.next) {
      if (!hasRoom(job, leg, party.riders)) journey.refusedAt = leg.boarding;
    }
    if (changetype<usize>(journey.refusedAt)) findJourney(job, party, true, journey);
    for (let leg = journey.firstLeg; leg !== journey.endOfLegs; leg = leg.next) takeRoom(job, leg, party.riders);
  }
}
