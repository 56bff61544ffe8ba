// Follows one journey through the profiles. A run's regret is how much later the rider arrives without it, by the best other
// boarding from the place where they chose it, or by another way from any place before that.
import { Event, Walk, Words } from '../records';
import { NEVER, Row } from '../row';
import { Boardings } from '../events';
import { claim, stopCount, transfers } from '../workspace';
import { Profiles, SurveyJob, Trace } from './records';

/** The priced runs that a trace reports, at the most. */
const LEGS: u32 = 4;
/** A rider who is left with no way at all loses this many seconds. */
const MOST_REGRET: u32 = 7200;
const NONE = changetype<Event>(0);

/** Where a rider stands at some time: the first boarding that they can make at each stop within their walk, nearest first. */
@unmanaged
class Choices {
  firstWalk: Walk;
  endOfWalks: Walk;
  time: u32;
  count: u32;

  @inline at(index: u32): u32 {
    return load<u32>(changetype<usize>(this) + index * 4, offsetof<Choices>());
  }

  /** Traces that follow each other mostly set out alike, and then keep their choices. */
  standAt(first: Walk, end: Walk, time: u32): Choices {
    if (first === this.firstWalk && end === this.endOfWalks && time === this.time) return this;
    let count: u32 = 0;
    for (let walk = first; walk !== end; walk = walk.next) {
      store<u32>(changetype<usize>(this) + count++ * 4, Profile.firstBoarding(walk, time), offsetof<Choices>());
    }
    this.firstWalk = first;
    this.endOfWalks = end;
    this.time = time;
    this.count = count;
    return this;
  }
}

let job = changetype<SurveyJob>(0);
let profiles = changetype<Profiles>(0);
let lane: u32 = 0;
let turns = changetype<Words>(0);
/** The rows of the profiles, moved along so that lane 0 is the trace's own. */
let rows: usize = 0;
let atOrigin = changetype<Choices>(0);
let atChange = changetype<Choices>(0);

class Profile {
  /** The position, among all boardings, of the first that a rider can make at the end of a walk. */
  @inline static firstBoarding(walk: Walk, time: u32): u32 {
    return Boardings.firstAtOrAfter(job.boardingTimes, job.boardingStarts.get(walk.to), time + walk.seconds);
  }

  @inline static arrivalAt(boarding: u32): u32 {
    return Row.at(rows, turns.get(boarding)).lane(0);
  }

  @inline static isBest(turn: u32): bool {
    return ((profiles.bestLanes.get(turn) >> lane) & 1) !== 0;
  }

  @inline static onFootFrom(event: Event): u32 {
    return <u32>event.time + Row.at(profiles.egress, event.stop).lane(lane);
  }
}

/** The last boarding at the same stop that still arrives by `arrival`. An earlier one may only be a detour. */
function lastInTime(first: u32, arrival: u32): Event {
  let boarding = first;
  while (Profile.arrivalAt(boarding + 1) <= arrival) boarding++;
  return changetype<Event>(job.eventOfTurn.get(turns.get(boarding)));
}

function changeAt(event: Event, arrival: u32): Event {
  const changes = job.changes;
  for (let walk = changes.first(event.place), end = changes.end(event.place); walk !== end; walk = walk.next) {
    const boarding = Profile.firstBoarding(walk, event.time);
    if (Profile.arrivalAt(boarding) <= arrival) return lastInTime(boarding, arrival);
  }
  return NONE;
}

/** Where a rider who boards at `event` leaves the run to change, or NONE if they walk from it to the target. */
function exitOf(boarded: Event, arrival: u32): Event {
  const exitLanes = profiles.exitLanes;
  const bit = (<u32>1) << lane;
  let call = job.callOf(boarded) + 1;
  while (!(exitLanes.get(call) & bit)) call++;
  const exit = changetype<Event>(job.alightings.get(call));
  return Profile.onFootFrom(exit) <= arrival ? NONE : exit;
}

function leadsTo(boarded: Event, arrival: u32, run: u32): bool {
  const exit = exitOf(boarded, arrival);
  return exit !== NONE && changeAt(exit, arrival).run === run;
}

function arrivalWithout(run: u32, choices: Choices, arrival: u32, otherwise: u32): u32 {
  let second = min(min(otherwise, arrival + MOST_REGRET), NEVER);
  for (let i: u32 = 0; i < choices.count && second > arrival; i++) {
    for (let boarding = choices.at(i); Profile.arrivalAt(boarding) < second; boarding++) {
      const turn = turns.get(boarding);
      const other = changetype<Event>(job.eventOfTurn.get(turn));
      if (!Profile.isBest(turn) || other.run === run) continue;
      // A way that is just as quick may only be another way on to the same run.
      if (Profile.arrivalAt(boarding) > arrival || !leadsTo(other, arrival, run)) second = Profile.arrivalAt(boarding);
    }
  }
  return max(second, arrival);
}

/** The soonest arrival from here that is later than the best. It can use none of the best journey's later runs, or it would tie. */
function nextBestArrival(choices: Choices, arrival: u32): u32 {
  let next: u32 = NEVER;
  for (let i: u32 = 0; i < choices.count; i++) {
    let boarding = choices.at(i);
    while (Profile.arrivalAt(boarding) <= arrival) boarding++;
    next = min(next, Profile.arrivalAt(boarding));
  }
  return next;
}

function trace(index: u32): void {
  const journey = changetype<Trace>(job.traces + index * offsetof<Trace>());
  lane = journey.lane;
  rows = profiles.rows + lane * 2;
  let choices = atOrigin.standAt(journey.firstWalk, journey.endOfWalks, journey.time);
  let otherwise = journey.onFoot;
  // The arrival above the position, so that the nearest stop wins a tie.
  let best = u64.MAX_VALUE;
  for (let i: u32 = 0; i < choices.count; i++) best = min(best, ((<u64>Profile.arrivalAt(choices.at(i))) << 32) | i);
  const arrival = <u32>(best >> 32);
  if (arrival >= min<u32>(otherwise, NEVER)) return;
  let boarded = lastInTime(choices.at(<u32>best), arrival);
  for (let leg: u32 = 0, steps: u32 = 0; leg < LEGS && steps < 2 * LEGS; steps++) {
    const regret = job.isPriced.get(boarded.run) ? arrivalWithout(boarded.run, choices, arrival, otherwise) - arrival : 0;
    if (regret > 0) {
      job.regrets.set((index * LEGS + leg) * 2, boarded.run);
      job.regrets.set((index * LEGS + leg++) * 2 + 1, regret);
    }
    const exit = exitOf(boarded, arrival);
    if (exit === NONE) return;
    otherwise = min(min(otherwise, nextBestArrival(choices, arrival)), Profile.onFootFrom(exit));
    choices = atChange.standAt(transfers.first(exit.stop), transfers.end(exit.stop), exit.time);
    boarded = changeAt(exit, arrival);
  }
}

function claimChoices(): Choices {
  const choices = changetype<Choices>(claim(offsetof<Choices>() + stopCount * 4));
  choices.firstWalk = changetype<Walk>(0);
  return choices;
}

export function traceRegrets(survey: SurveyJob, block: u32, first: u32, end: u32): void {
  job = survey;
  profiles = survey.profilesOf(block);
  turns = survey.boardingTurns;
  atOrigin = claimChoices();
  atChange = claimChoices();
  for (let index = first; index < end; index++) trace(index);
}

/** Notes where each turn's and each call's event lies, which a trace needs whatever its target. */
export function link(survey: SurveyJob, _task: u32): void {
  for (let event = survey.firstEvent, turn: u32 = 0; event !== survey.endOfEvents; event = event.next) {
    if (event.takesOn) survey.eventOfTurn.set(++turn, changetype<u32>(event));
    if (event.letsOff) survey.alightings.set(survey.callOf(event), changetype<u32>(event));
  }
}
