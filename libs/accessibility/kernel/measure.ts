// From arrivals at stops on the timetable to the door-to-door time of every departure.
import { Lanes, LANES, Row, ROW_BYTES } from './row';
import { lowerByWalks, Seconds } from './tiles';
import { arrivals, MeasureJob, ORIGINS, scanTimetable } from './timetable';
import { claim, claimFilled, stopCount, stopsOfTile, tileCount, weights, wholeWalksOf, WIDE_ROW_BYTES } from './workspace';

/** By stop, for 32 origins and the departure in hand: the time of alighting, and the seconds that it took. */
let soonest: usize = 0;
let journeys: usize = 0;
/** By tile, for the same origins. */
let wholeWalks: usize = 0;

function gatherWholeWalks(job: MeasureJob, first: u32): void {
  wholeWalks = claimFilled(tileCount * WIDE_ROW_BYTES, 0);
  for (let lane: u32 = 0; lane < LANES && first + lane < job.originCount; lane++) {
    const origin = job.origins.get(first + lane);
    for (let tile: u32 = 0; tile < tileCount; tile++) {
      const seconds = load<u32>(wholeWalksOf(origin / LANES, tile) + (origin % LANES) * 4);
      store<u32>(wholeWalks + tile * WIDE_ROW_BYTES + lane * 4, seconds);
    }
  }
}

/** Departures come latest first, so `soonest` already holds what can be had by waiting for a later one. */
function timeJourneys(job: MeasureJob, departure: u32, firstLane: u32): void {
  const left = i16x8.splat(<i16>job.departures.get(departure));
  const longest = i16x8.splat(<i16>job.longestJourney);
  for (let stop: u32 = 0; stop < stopCount; stop++) {
    const own = arrivals + ((departure * stopCount + stop) * ORIGINS + firstLane) * 2;
    for (let part: u32 = 0; part < ROW_BYTES; part += 16) {
      const offset = stop * ROW_BYTES + part;
      const time = i16x8.min_u(v128.load(soonest + offset), v128.load(own + part));
      const seconds = i16x8.sub_sat_u(time, left);
      v128.store(soonest + offset, time);
      v128.store(journeys + offset, v128.or(seconds, i16x8.gt_u(seconds, longest)));
    }
  }
}

function addDoorToDoor(totals: usize, best: Row): void {
  for (let tile: u32 = 0; tile < tileCount; tile++) {
    if (load<f64>(weights + tile * 8) === 0) continue;
    best.set(Lanes.never(), Lanes.never(), Lanes.never(), Lanes.never());
    lowerByWalks(best, journeys, stopsOfTile.first(tile), stopsOfTile.end(tile));
    for (let lane: u32 = 0; lane < LANES; lane += 4) {
      const offset = tile * WIDE_ROW_BYTES + lane * 4;
      const byTransit = Seconds.widen(changetype<usize>(best) + lane * 2, wholeWalks + offset);
      const seconds = i32x4.min_u(byTransit, v128.load(wholeWalks + offset));
      v128.store(totals + offset, i32x4.add(v128.load(totals + offset), seconds));
    }
  }
}

export function measure(job: MeasureJob, task: u32): void {
  const first = task * ORIGINS;
  const count = min(ORIGINS, job.originCount - first);
  scanTimetable(job, first, count);
  const best = changetype<Row>(claim(ROW_BYTES));
  journeys = claim(stopCount * ROW_BYTES);
  for (let firstLane: u32 = 0; firstLane < count; firstLane += LANES) {
    soonest = claimFilled(stopCount * ROW_BYTES, 0xff);
    gatherWholeWalks(job, first + firstLane);
    for (let departure = job.departureCount; departure-- > 0;) {
      timeJourneys(job, departure, firstLane);
      addDoorToDoor(job.totals + (first + firstLane) * tileCount * 4, best);
    }
  }
}
