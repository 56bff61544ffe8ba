// Finds the labels whose shortest path rode a removed line, and erases those alone. Every other label is still the time of
// a journey that can be made, so lowering from there ends at the same times as starting afresh.
import { Journal } from './journal';
import { endOfLine, firstCallOf, LineQueue, queuedCount } from './line-queue';
import { Call, Change, Words } from './records';
import { setOut } from './routing';
import { ALL_LANES, Lanes, Row } from './row';
import { lowerByWalks } from './tiles';
import { alighted, claimSet, claimZeros, IndexSet, ready, stopCount, transfers } from './workspace';

/** By stop, the lanes that are lost. */
let lostAlighted = changetype<Words>(0);
let lostReady = changetype<Words>(0);
/** By stop, the lanes that an added line reaches as soon as before. They survive the line that it replaces. */
let matched = changetype<Words>(0);
let lostAlightedStops = changetype<IndexSet>(0);
let lostReadyStops = changetype<IndexSet>(0);
let newlyLost = changetype<IndexSet>(0);

enum Sweep {
  Match,
  Remove,
  Follow,
}

export function claimRemoval(): void {
  lostAlighted = claimZeros(stopCount);
  lostReady = claimZeros(stopCount);
  matched = claimZeros(stopCount);
  lostAlightedStops = claimSet(stopCount);
  lostReadyStops = claimSet(stopCount);
  newlyLost = claimSet(stopCount);
}

function loseAlighted(stop: u32, lanes: u32): void {
  lostAlighted.set(stop, lostAlighted.get(stop) | lanes);
  lostAlightedStops.add(stop);
  newlyLost.add(stop);
}

/** Rides some calls and notes the labels that they account for. `Follow` boards only the riders who are lost already. */
function sweep(first: Call, end: Call, kind: Sweep): void {
  let a = Lanes.never();
  let b = a;
  let c = a;
  let d = a;
  for (let call = first; call !== end; call = call.next) {
    const stop = call.stop;
    const alight = i16x8.splat(call.alight);
    const off = Row.at(alighted, stop);
    let lanes = off.lanesAtLeast(
      i16x8.add_sat_u(a, alight),
      i16x8.add_sat_u(b, alight),
      i16x8.add_sat_u(c, alight),
      i16x8.add_sat_u(d, alight),
    );
    lanes &= ~lostAlighted.get(stop);
    if (lanes) {
      lanes &= off.lanesReached();
      if (kind === Sweep.Remove) lanes &= ~matched.get(stop);
      if (kind === Sweep.Match) matched.set(stop, matched.get(stop) | lanes);
      else if (lanes) loseAlighted(stop, lanes);
    }
    const stay = i16x8.splat(call.stay);
    a = i16x8.add_sat_u(a, stay);
    b = i16x8.add_sat_u(b, stay);
    c = i16x8.add_sat_u(c, stay);
    d = i16x8.add_sat_u(d, stay);
    const boarding = kind === Sweep.Follow ? lostReady.get(stop) : ALL_LANES;
    if (!boarding) continue;
    const board = i16x8.splat(call.board);
    const on = Row.at(ready, stop);
    a = Lanes.relax(a, on.a, v128.or(board, Lanes.spread(~boarding)));
    b = Lanes.relax(b, on.b, v128.or(board, Lanes.spread(~boarding >> 8)));
    c = Lanes.relax(c, on.c, v128.or(board, Lanes.spread(~boarding >> 16)));
    d = Lanes.relax(d, on.d, v128.or(board, Lanes.spread(~boarding >> 24)));
  }
}

function followWalks(stop: u32): void {
  const from = Row.at(alighted, stop);
  const lost = lostAlighted.get(stop);
  for (let walk = transfers.first(stop), end = transfers.end(stop); walk !== end; walk = walk.next) {
    const known = lostReady.get(walk.to);
    if (!(lost & ~known)) continue;
    const lanes = lost & ~known & Row.at(ready, walk.to).lanesAfter(from, walk.seconds);
    if (!lanes) continue;
    lostReady.set(walk.to, known | lanes);
    lostReadyStops.add(walk.to);
    LineQueue.addFrom(walk.to);
  }
}

/** Gives up, and returns false, once more than `mostStops` have a lost label. */
export function findLost(change: Change, mostStops: u32): bool {
  const added = change.added;
  sweep(added.first, added.end, Sweep.Match);
  for (let i: u32 = 0; i < change.removedCount; i++) {
    const line = change.removedLines.get(i);
    sweep(firstCallOf(line), endOfLine(line), Sweep.Remove);
  }
  for (let call = added.first; call !== added.end; call = call.next) matched.set(call.stop, 0);

  while (newlyLost.size > 0 && lostAlightedStops.size <= mostStops) {
    for (let i: u32 = 0; i < newlyLost.size; i++) followWalks(newlyLost.items.get(i));
    newlyLost.clear();
    sweep(added.first, added.end, Sweep.Follow);
    while (queuedCount > 0) {
      const call = LineQueue.take();
      sweep(call, endOfLine(call.line), Sweep.Follow);
    }
  }
  return lostAlightedStops.size <= mostStops;
}

/** Erases the lost labels, fills them from the neighbours that remain, and queues the lines that may do better. */
export function eraseLost(): void {
  for (let i: u32 = 0; i < lostAlightedStops.size; i++) {
    const stop = lostAlightedStops.items.get(i);
    const row = Row.at(alighted, stop);
    Journal.keep(row);
    row.erase(lostAlighted.get(stop));
    LineQueue.addThrough(stop);
  }
  for (let i: u32 = 0; i < lostReadyStops.size; i++) {
    const stop = lostReadyStops.items.get(i);
    const row = Row.at(ready, stop);
    Journal.keep(row);
    row.erase(lostReady.get(stop));
    lowerByWalks(row, alighted, transfers.first(stop), transfers.end(stop));
  }
  if (lostReadyStops.size > 0) setOut();
}

export function forgetLost(): void {
  for (let i: u32 = 0; i < lostAlightedStops.size; i++) lostAlighted.set(lostAlightedStops.items.get(i), 0);
  for (let i: u32 = 0; i < lostReadyStops.size; i++) lostReady.set(lostReadyStops.items.get(i), 0);
  lostAlightedStops.clear();
  lostReadyStops.clear();
  newlyLost.clear();
}
