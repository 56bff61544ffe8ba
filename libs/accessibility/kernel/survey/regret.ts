// Follows one journey through the profiles. A run's regret is how much later the rider arrives without it, by the best other
// boarding from the place where they chose it, or by another way from any place before that.
import { Event, Walk } from '../records';
import { NEVER, Row } from '../row';
import { transfers } from '../workspace';
import { bestLanes, egress, eventOfTurn, firstBoarding, indexOfEvent, nextOfRun, profiles, turnOfEvent } from './profile';
import { SurveyJob, Trace } from './records';

/** The priced runs that a trace reports, at the most. */
const LEGS: u32 = 4;
/** A rider who is left with no way at all loses this many seconds. */
const MOST_REGRET: u32 = 7200;
const NONE = changetype<Event>(0);

let job = changetype<SurveyJob>(0);
let lane: u32 = 0;

function arrivalAt(boarding: u32): u32 {
  return Row.at(profiles, job.boardingTurns.get(boarding)).lane(lane);
}

function isBest(turn: u32): bool {
  return ((bestLanes.get(turn) >> lane) & 1) !== 0;
}

function earliestArrival(first: Walk, end: Walk, time: u32): u32 {
  let best: u32 = NEVER;
  for (let walk = first; walk !== end; walk = walk.next) best = min(best, arrivalAt(firstBoarding(job, walk, time)));
  return best;
}

/** The last boarding at the nearest stop that arrives by `arrival`, if there is one. An earlier one may only be a detour. */
function choose(first: Walk, end: Walk, time: u32, arrival: u32): Event {
  for (let walk = first; walk !== end; walk = walk.next) {
    let boarding = firstBoarding(job, walk, time);
    if (arrivalAt(boarding) > arrival) continue;
    while (arrivalAt(boarding + 1) <= arrival) boarding++;
    return changetype<Event>(eventOfTurn.get(job.boardingTurns.get(boarding)));
  }
  return NONE;
}

function onFootFrom(event: Event): u32 {
  return <u32>event.time + Row.at(egress, event.stop).lane(lane);
}

function changeAt(event: Event, arrival: u32): Event {
  return choose(transfers.first(event.stop), transfers.end(event.stop), event.time, arrival);
}

/** Where a rider who boards at `event` leaves the run to change, or NONE if they walk from it to the target. */
function exitOf(boarded: Event, arrival: u32): Event {
  let event = boarded;
  while ((event = changetype<Event>(nextOfRun.get(indexOfEvent(job, event)))) !== NONE) {
    if (!event.letsOff) continue;
    if (onFootFrom(event) <= arrival) break;
    const turn = turnOfEvent.get(indexOfEvent(job, event));
    if (event.takesOn && isBest(turn) && Row.at(profiles, turn).lane(lane) <= arrival) continue;
    const next = changeAt(event, arrival);
    if (next !== NONE && next.run !== event.run) return event;
  }
  return NONE;
}

function leadsTo(boarded: Event, arrival: u32, run: u32): bool {
  const exit = exitOf(boarded, arrival);
  return exit !== NONE && changeAt(exit, arrival).run === run;
}

function arrivalWithout(run: u32, first: Walk, end: Walk, time: u32, arrival: u32, otherwise: u32): u32 {
  let second = min(min(otherwise, arrival + MOST_REGRET), NEVER);
  for (let walk = first; walk !== end && second > arrival; walk = walk.next) {
    for (let boarding = firstBoarding(job, walk, time); arrivalAt(boarding) < second; boarding++) {
      const turn = job.boardingTurns.get(boarding);
      const other = changetype<Event>(eventOfTurn.get(turn));
      if (!isBest(turn) || other.run === run) continue;
      // A way that is just as quick may only be another way on to the same run.
      if (arrivalAt(boarding) > arrival || !leadsTo(other, arrival, run)) second = arrivalAt(boarding);
    }
  }
  return max(second, arrival);
}

/** The soonest arrival from here that is later than the best. It can use none of the best journey's later runs, or it would tie. */
function nextBestArrival(first: Walk, end: Walk, time: u32, arrival: u32): u32 {
  let next: u32 = NEVER;
  for (let walk = first; walk !== end; walk = walk.next) {
    let boarding = firstBoarding(job, walk, time);
    while (arrivalAt(boarding) <= arrival) boarding++;
    next = min(next, arrivalAt(boarding));
  }
  return next;
}

export function traceRegrets(survey: SurveyJob, index: u32): void {
  const journey = changetype<Trace>(survey.traces + index * offsetof<Trace>());
  job = survey;
  lane = journey.lane;
  let first = journey.firstWalk;
  let end = journey.endOfWalks;
  let time = journey.time;
  let otherwise = journey.onFoot;
  const arrival = earliestArrival(first, end, time);
  if (arrival >= min<u32>(otherwise, NEVER)) return;
  let boarded = choose(first, end, time, arrival);
  for (let leg: u32 = 0, steps: u32 = 0; leg < LEGS && steps < 2 * LEGS; steps++) {
    const regret = job.isPriced.get(boarded.run)
      ? arrivalWithout(boarded.run, first, end, time, arrival, otherwise) - arrival
      : 0;
    if (regret > 0) {
      job.regrets.set((index * LEGS + leg) * 2, boarded.run);
      job.regrets.set((index * LEGS + leg++) * 2 + 1, regret);
    }
    const exit = exitOf(boarded, arrival);
    if (exit === NONE) return;
    otherwise = min(otherwise, nextBestArrival(first, end, time, arrival));
    first = transfers.first(exit.stop);
    end = transfers.end(exit.stop);
    time = exit.time;
    otherwise = min(otherwise, onFootFrom(exit));
    boarded = changeAt(exit, arrival);
  }
}
