// Lowers a block's labels until nothing improves: rounds of riding the queued lines and walking on from where they helped.
import { endOfLine, LineQueue, queuedCount } from './line-queue';
import { Call } from './records';
import { Lanes, LANES, Row } from './row';
import { alighted, block, claimSet, IndexSet, ready, stopCount, stopsOfTile, tileCount, transfers } from './workspace';

/** Once one stop in this many has improved, a plain pass over everything, in order, is quicker than following each. */
const BUSY: u32 = 4;

let newlyAlighted = changetype<IndexSet>(0);
let newlyReady = changetype<IndexSet>(0);

export function claimRouting(): void {
  newlyAlighted = claimSet(stopCount);
  newlyReady = claimSet(stopCount);
}

/** Walks from each origin of the block to the stops near it. */
export function setOut(): void {
  for (let lane: u32 = 0, tile = block * LANES; lane < LANES && tile < tileCount; lane++, tile++) {
    for (let walk = stopsOfTile.first(tile), end = stopsOfTile.end(tile); walk !== end; walk = walk.next) {
      const row = Row.at(ready, walk.to);
      if (row.lane(lane) <= walk.seconds) continue;
      row.setLane(lane, walk.seconds);
      newlyReady.add(walk.to);
    }
  }
}

function ride(first: Call, end: Call): void {
  const readyRows = ready;
  const alightedRows = alighted;
  let a = Lanes.never();
  let b = a;
  let c = a;
  let d = a;
  for (let call = first; call !== end; call = call.next) {
    const stop = call.stop;
    const alight = i16x8.splat(call.alight);
    const offA = i16x8.add_sat_u(a, alight);
    const offB = i16x8.add_sat_u(b, alight);
    const offC = i16x8.add_sat_u(c, alight);
    const offD = i16x8.add_sat_u(d, alight);
    const off = Row.at(alightedRows, stop);
    if (off.isBeatenBy(offA, offB, offC, offD)) {
      off.lowerTo(offA, offB, offC, offD);
      newlyAlighted.add(stop);
    }
    const stay = i16x8.splat(call.stay);
    const board = i16x8.splat(call.board);
    const on = Row.at(readyRows, stop);
    a = Lanes.relax(i16x8.add_sat_u(a, stay), on.a, board);
    b = Lanes.relax(i16x8.add_sat_u(b, stay), on.b, board);
    c = Lanes.relax(i16x8.add_sat_u(c, stay), on.c, board);
    d = Lanes.relax(i16x8.add_sat_u(d, stay), on.d, board);
  }
}

function walkOn(stop: u32): void {
  const readyRows = ready;
  const from = Row.at(alighted, stop);
  const fromA = from.a;
  const fromB = from.b;
  const fromC = from.c;
  const fromD = from.d;
  for (let walk = transfers.first(stop), end = transfers.end(stop); walk !== end; walk = walk.next) {
    const seconds = walk.step;
    const a = i16x8.add_sat_u(fromA, seconds);
    const b = i16x8.add_sat_u(fromB, seconds);
    const c = i16x8.add_sat_u(fromC, seconds);
    const d = i16x8.add_sat_u(fromD, seconds);
    const row = Row.at(readyRows, walk.to);
    if (!row.isBeatenBy(a, b, c, d)) continue;
    row.lowerTo(a, b, c, d);
    newlyReady.add(walk.to);
  }
}

function walkTo(stop: u32): void {
  const alightedRows = alighted;
  let a = Lanes.never();
  let b = a;
  let c = a;
  let d = a;
  for (let walk = transfers.first(stop), end = transfers.end(stop); walk !== end; walk = walk.next) {
    const from = Row.at(alightedRows, walk.to);
    const seconds = walk.step;
    a = Lanes.relax(a, from.a, seconds);
    b = Lanes.relax(b, from.b, seconds);
    c = Lanes.relax(c, from.c, seconds);
    d = Lanes.relax(d, from.d, seconds);
  }
  const row = Row.at(ready, stop);
  if (!row.isBeatenBy(a, b, c, d)) return;
  row.lowerTo(a, b, c, d);
  newlyReady.add(stop);
}

function rideLines(): void {
  if (newlyReady.size > stopCount / BUSY) LineQueue.addAll();
  else for (let i: u32 = 0; i < newlyReady.size; i++) LineQueue.addFrom(newlyReady.items.get(i));
  newlyReady.clear();
  while (queuedCount > 0) {
    const call = LineQueue.take();
    ride(call, endOfLine(call.line));
  }
}

function changeVehicles(): void {
  if (newlyAlighted.size > stopCount / BUSY) for (let stop: u32 = 0; stop < stopCount; stop++) walkTo(stop);
  else for (let i: u32 = 0; i < newlyAlighted.size; i++) walkOn(newlyAlighted.items.get(i));
  newlyAlighted.clear();
}

export function propagate(): void {
  do {
    rideLines();
    changeVehicles();
  } while (newlyReady.size > 0);
}
