// One scan of the timetable serves 64 origins and all their departure times. Whoever leaves earlier can wait, so it is enough
// to know the latest departure from which something can be reached. That is one byte for each origin: its rank, or 0 for none.
import { Event, Walks, Words } from './records';
import { NEVER, Row, ROW_BYTES } from './row';
import { claimFilled, claimWords, stopCount, stopsOfTile } from './workspace';

export const ORIGINS: u32 = 64;

@unmanaged
export class MeasureJob {
  /** In order of time. */
  firstEvent: Event;
  endOfEvents: Event;
  /** The 16-bit time of every boarding, by stop and then in order. Each stop's list ends with NEVER. */
  boardingTimes: usize;
  /** For each stop, where its boardings begin; and the count of all. */
  boardingStarts: Words;
  /** Each boarding's place in the order of time. Its row lies there, which keeps the rows in use close together. */
  boardingTurns: Words;
  /** From each of `placeCount` places at which riders alight. */
  changes: Walks;
  runCount: u32;
  placeCount: u32;
  departureCount: u32;
  /** Earliest first. */
  departures: Words;
  longestJourney: u32;
  originCount: u32;
  origins: Words;
  /** By 32 origins, tile and lane: the 32-bit sum of door-to-door seconds, which this job adds to. */
  totals: usize;
}

/** By stop, departure and origin: the 16-bit time of the first arrival for which this is the latest departure. */
export let arrivals: usize = 0;
/** Rows of ranks. By turn: who gets to its stop in time for it, but not for the one before. */
let justInTime: usize = 0;
/** By stop: who is waiting there, and who has alighted there so far. By place: who has walked on. By run: who is on it. */
let waiting: usize = 0;
let alighted: usize = 0;
let walkedOn: usize = 0;
let aboard: usize = 0;
/** By stop, the first boarding that is still to come. */
let nextBoarding = changetype<Words>(0);

export class Boardings {
  /** Compares eight times at once, which nearly always settles it without a loop to mispredict. */
  @inline static firstAtOrAfter(times: usize, from: u32, time: u32): u32 {
    const wanted = i16x8.splat(<i16>min<u32>(time, NEVER));
    let boarding = from;
    let late = i16x8.bitmask(i16x8.ge_u(v128.load(times + boarding * 2), wanted));
    while (!late) {
      boarding += 8;
      late = i16x8.bitmask(i16x8.ge_u(v128.load(times + boarding * 2), wanted));
    }
    return boarding + ctz(late);
  }
}

function setOut(job: MeasureJob, tile: u32, origin: u32): void {
  for (let walk = stopsOfTile.first(tile), end = stopsOfTile.end(tile); walk !== end; walk = walk.next) {
    let boarding = job.boardingStarts.get(walk.to);
    for (let rank: u32 = 1; rank <= job.departureCount; rank++) {
      boarding = Boardings.firstAtOrAfter(job.boardingTimes, boarding, job.departures.get(rank - 1) + walk.seconds);
      store<u8>(justInTime + job.boardingTurns.get(boarding) * ROW_BYTES + origin, rank);
    }
  }
}

function walkOn(job: MeasureJob, place: u32, time: u32, riders: Row): void {
  const times = job.boardingTimes;
  const turns = job.boardingTurns;
  const rows = justInTime;
  const next = nextBoarding;
  const a = riders.a;
  const b = riders.b;
  const c = riders.c;
  const d = riders.d;
  for (let walk = job.changes.first(place), end = job.changes.end(place); walk !== end; walk = walk.next) {
    // A change takes at least a second, so the order of events within one second does not matter.
    const boarding = Boardings.firstAtOrAfter(times, next.get(walk.to), time + max(walk.seconds, 1));
    Row.at(rows, turns.get(boarding)).raiseRanks(a, b, c, d);
  }
}

function alight(job: MeasureJob, event: Event, riders: Row): void {
  const gone = Row.at(walkedOn, event.place);
  if (!gone.ranksBelow(riders)) return;
  gone.raiseRanks(riders.a, riders.b, riders.c, riders.d);
  const known = Row.at(alighted, event.stop);
  let origins = known.ranksBelow(riders);
  known.raiseRanks(riders.a, riders.b, riders.c, riders.d);
  const time = event.time;
  const beforeFirstRank = arrivals + (event.stop * job.departureCount - 1) * ORIGINS * 2;
  for (; origins; origins &= origins - 1) {
    const origin = <u32>ctz(origins);
    store<u16>(beforeFirstRank + (<u32>load<u8>(changetype<usize>(riders) + origin) * ORIGINS + origin) * 2, time);
  }
  walkOn(job, event.place, time, riders);
}

function board(stop: u32, riders: Row, newcomers: Row): void {
  nextBoarding.set(stop, nextBoarding.get(stop) + 1);
  const queue = Row.at(waiting, stop);
  queue.raiseRanks(newcomers.a, newcomers.b, newcomers.c, newcomers.d);
  riders.raiseRanks(queue.a, queue.b, queue.c, queue.d);
}

/** Fills `arrivals` for `count` origins from `first` on. */
export function scanTimetable(job: MeasureJob, first: u32, count: u32): void {
  arrivals = claimFilled(stopCount * job.departureCount * ORIGINS * 2, 0xff);
  justInTime = claimFilled(job.boardingStarts.get(stopCount) * ROW_BYTES, 0);
  waiting = claimFilled(stopCount * ROW_BYTES, 0);
  alighted = claimFilled(stopCount * ROW_BYTES, 0);
  walkedOn = claimFilled(job.placeCount * ROW_BYTES, 0);
  aboard = claimFilled(job.runCount * ROW_BYTES, 0);
  nextBoarding = claimWords(stopCount);
  memory.copy(changetype<usize>(nextBoarding), changetype<usize>(job.boardingStarts), stopCount * 4);

  for (let origin: u32 = 0; origin < count; origin++) setOut(job, job.origins.get(first + origin), origin);
  let turn: u32 = 0;
  for (let event = job.firstEvent, end = job.endOfEvents; event !== end; event = event.next) {
    const riders = Row.at(aboard, event.run);
    if (event.letsOff) alight(job, event, riders);
    if (event.takesOn) board(event.stop, riders, Row.at(justInTime, ++turn));
  }
}
