// One scan of the timetable serves 64 origins and all their departure times. Whoever leaves earlier can wait, so it is enough
// to know the latest departure from which something can be reached. That is one byte for each origin: its rank, or 0 for none.
import { Boardings, Events } from './events';
import { Event, Words } from './records';
import { Row, ROW_BYTES } from './row';
import { claimFilled, stopCount, stopsOfTile } from './workspace';

export const ORIGINS: u32 = 64;

@unmanaged
export class MeasureJob extends Events {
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

/** By departure, stop and origin: the 16-bit time of the first arrival for which this is the latest departure. */
export let arrivals: usize = 0;
/** Rows of ranks. By turn: who gets to its stop in time for it, but not for the one before. */
let justInTime: usize = 0;
/** By stop: who is waiting there, and who has alighted there so far. By place: who has walked on. By run: who is on it. */
let waiting: usize = 0;
let alighted: usize = 0;
let walkedOn: usize = 0;
let aboard: usize = 0;

function setOut(job: MeasureJob, tile: u32, origin: u32): void {
  for (let walk = stopsOfTile.first(tile), end = stopsOfTile.end(tile); walk !== end; walk = walk.next) {
    let boarding = job.boardingStarts.get(walk.to);
    for (let rank: u32 = 1; rank <= job.departureCount; rank++) {
      boarding = Boardings.firstAtOrAfter(job.boardingTimes, boarding, job.departures.get(rank - 1) + walk.seconds);
      store<u8>(justInTime + job.boardingTurns.get(boarding) * ROW_BYTES + origin, rank);
    }
  }
}

function walkOn(job: MeasureJob, index: u32, riders: Row): void {
  const turns = job.changeTurns;
  const rows = justInTime;
  const a = riders.a;
  const b = riders.b;
  const c = riders.c;
  const d = riders.d;
  for (let at = job.changeStarts.get(index), end = job.changeStarts.get(index + 1); at < end; at++) {
    Row.at(rows, turns.get(at)).raiseRanks(a, b, c, d);
  }
}

function alight(job: MeasureJob, event: Event, index: u32, riders: Row): void {
  const gone = Row.at(walkedOn, event.place);
  if (!gone.ranksBelow(riders)) return;
  gone.raiseRanks(riders.a, riders.b, riders.c, riders.d);
  const known = Row.at(alighted, event.stop);
  let origins = known.ranksBelow(riders);
  known.raiseRanks(riders.a, riders.b, riders.c, riders.d);
  const time = event.time;
  const rankBytes = stopCount * ORIGINS * 2;
  const beforeFirstRank = arrivals + event.stop * ORIGINS * 2 - rankBytes;
  for (; origins; origins &= origins - 1) {
    const origin = <u32>ctz(origins);
    store<u16>(beforeFirstRank + <u32>load<u8>(changetype<usize>(riders) + origin) * rankBytes + origin * 2, time);
  }
  walkOn(job, index, riders);
}

function board(stop: u32, riders: Row, newcomers: Row): void {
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

  for (let origin: u32 = 0; origin < count; origin++) setOut(job, job.origins.get(first + origin), origin);
  let turn: u32 = 0;
  for (let event = job.firstEvent, end = job.endOfEvents, index: u32 = 0; event !== end; event = event.next, index++) {
    const riders = Row.at(aboard, event.run);
    if (event.letsOff) alight(job, event, index, riders);
    if (event.takesOn) board(event.stop, riders, Row.at(justInTime, ++turn));
  }
}
