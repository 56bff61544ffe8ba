// A connection scan for 32 origins at once. Departures are taken latest first and the labels are kept between them:
// whoever leaves earlier can wait, so each scan only has to find what leaving earlier wins.
import { Connection, Words } from './records';
import { Lanes, LANES, Row, ROW_BYTES } from './row';
import { Seconds } from './tiles';
import {
  claim,
  claimFilled,
  claimWords,
  stopCount,
  stopsOfTile,
  tileCount,
  transfers,
  wholeWalksOf,
  WIDE_ROW_BYTES,
} from './workspace';

@unmanaged
export class MeasureJob {
  /** For each second, the address of the first connection that leaves then or later. */
  connectionsFrom: Words;
  runCount: u32;
  departureCount: u32;
  /** Latest first. */
  departures: Words;
  longestJourney: u32;
  originCount: u32;
  origins: Words;
  /** By block, tile and lane: the 32-bit sum of door-to-door seconds, which this job adds to. */
  totals: usize;
}

let ready: usize = 0;
let alighted: usize = 0;
/** By run, the lanes that have boarded it. */
let aboard = changetype<Words>(0);

function setOut(tile: u32, lane: u32, departure: u32): void {
  for (let walk = stopsOfTile.first(tile), end = stopsOfTile.end(tile); walk !== end; walk = walk.next) {
    const row = Row.at(ready, walk.to);
    row.setLane(lane, min<u32>(row.lane(lane), departure + walk.seconds));
  }
}

function alight(stop: u32, lanes: u32, time: v128): void {
  const a = v128.or(time, Lanes.spread(~lanes));
  const b = v128.or(time, Lanes.spread(~lanes >> 8));
  const c = v128.or(time, Lanes.spread(~lanes >> 16));
  const d = v128.or(time, Lanes.spread(~lanes >> 24));
  const rows = ready;
  Row.at(alighted, stop).lowerTo(a, b, c, d);
  for (let walk = transfers.first(stop), end = transfers.end(stop); walk !== end; walk = walk.next) {
    const seconds = i16x8.splat(<i16>max(walk.seconds, 1));
    Row.at(rows, walk.to).lowerTo(
      i16x8.add_sat_u(a, seconds),
      i16x8.add_sat_u(b, seconds),
      i16x8.add_sat_u(c, seconds),
      i16x8.add_sat_u(d, seconds),
    );
  }
}

function scan(first: Connection, end: Connection): void {
  const readyRows = ready;
  const alightedRows = alighted;
  const runs = aboard;
  for (let connection = first; connection !== end; connection = connection.next) {
    const leaves = i16x8.splat(connection.departure);
    const riders = runs.get(connection.run) | Row.at(readyRows, connection.from).lanesAtMost(leaves, leaves, leaves, leaves);
    runs.set(connection.run, riders);
    const arrives = i16x8.splat(connection.arrival);
    const sooner = riders & ~Row.at(alightedRows, connection.to).lanesAtMost(arrives, arrives, arrives, arrives);
    if (sooner) alight(connection.to, sooner, arrives);
  }
}

function addJourneys(totals: usize, wholeWalks: usize, departure: u32, longestJourney: u32, journeys: usize): void {
  const left = i16x8.splat(<i16>departure);
  const longest = i16x8.splat(<i16>longestJourney);
  for (let offset: u32 = 0; offset < stopCount * ROW_BYTES; offset += 16) {
    const seconds = i16x8.sub_sat_u(v128.load(alighted + offset), left);
    v128.store(journeys + offset, v128.or(seconds, i16x8.gt_u(seconds, longest)));
  }
  const best = Row.at(journeys, stopCount);
  for (let tile: u32 = 0; tile < tileCount; tile++) {
    let a = Lanes.never();
    let b = a;
    let c = a;
    let d = a;
    for (let walk = stopsOfTile.first(tile), end = stopsOfTile.end(tile); walk !== end; walk = walk.next) {
      const from = Row.at(journeys, walk.to);
      const seconds = i16x8.splat(<i16>walk.seconds);
      a = Lanes.relax(a, from.a, seconds);
      b = Lanes.relax(b, from.b, seconds);
      c = Lanes.relax(c, from.c, seconds);
      d = Lanes.relax(d, from.d, seconds);
    }
    best.set(a, b, c, d);
    for (let lane: u32 = 0; lane < LANES; lane += 4) {
      const offset = tile * WIDE_ROW_BYTES + lane * 4;
      const seconds = i32x4.min_u(
        Seconds.widen(changetype<usize>(best) + lane * 2, wholeWalks + offset),
        v128.load(wholeWalks + offset),
      );
      v128.store(totals + offset, i32x4.add(v128.load(totals + offset), seconds));
    }
  }
}

export function measure(job: MeasureJob, block: u32): void {
  const firstOrigin = block * LANES;
  const laneCount = min(LANES, job.originCount - firstOrigin);
  ready = claimFilled((stopCount + 1) * ROW_BYTES, 0xff);
  alighted = claimFilled((stopCount + 1) * ROW_BYTES, 0xff);
  memory.fill(alighted + stopCount * ROW_BYTES, 0, ROW_BYTES);
  aboard = claimWords(job.runCount);
  const journeys = claim((stopCount + 1) * ROW_BYTES);
  const wholeWalks = claimFilled(tileCount * WIDE_ROW_BYTES, 0);
  for (let lane: u32 = 0; lane < laneCount; lane++) {
    const origin = job.origins.get(firstOrigin + lane);
    for (let tile: u32 = 0; tile < tileCount; tile++) {
      store<u32>(
        wholeWalks + tile * WIDE_ROW_BYTES + lane * 4,
        load<u32>(wholeWalksOf(origin / LANES, tile) + (origin % LANES) * 4),
      );
    }
  }
  for (let i: u32 = 0; i < job.departureCount; i++) {
    const departure = job.departures.get(i);
    for (let lane: u32 = 0; lane < laneCount; lane++) setOut(job.origins.get(firstOrigin + lane), lane, departure);
    memory.fill(changetype<usize>(aboard), 0, job.runCount * 4);
    scan(
      changetype<Connection>(job.connectionsFrom.get(departure)),
      changetype<Connection>(job.connectionsFrom.get(departure + job.longestJourney + 1)),
    );
    addJourneys(job.totals + block * tileCount * WIDE_ROW_BYTES, wholeWalks, departure, job.longestJourney, journeys);
  }
}
