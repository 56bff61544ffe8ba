// The tasks that route one block of origins: from nothing, or from the labels before a change.
import { changedRows, claimJournal, oldRows, rollBack, setRecording } from './journal';
import { claimLineQueue, setRemoved } from './line-queue';
import { Calls, Change, Graph, Words } from './records';
import { claimRemoval, eraseLost, findLost, forgetLost } from './removal';
import { claimRouting, propagate, setOut } from './routing';
import { ROW_BYTES } from './row';
import { claimTiles, reachAllTiles, reachChangedTiles, sumTiles } from './tiles';
import { blockBytes, blockCount, claimFilled, ready, stopCount, sums, SUMS_BYTES, useBlock, useRows } from './workspace';

@unmanaged
export class RouteJob {
  graph: Graph;
  labels: usize;
}

@unmanaged
export class ApplyJob {
  graph: Graph;
  labels: usize;
  change: Change;
  newLabels: usize;
}

@unmanaged
export class EvaluateJob {
  graph: Graph;
  labels: usize;
  changeCount: u32;
  changes: Words;
  /** By change, block and lane. */
  results: usize;
}

/** Mending gives way to a fresh start once one stop in this many has lost a label. */
const MOST_LOST: u32 = 4;

function routeAfresh(added: Calls): void {
  setRecording(false);
  memory.fill(ready, 0xff, 2 * stopCount * ROW_BYTES);
  setOut();
  propagate(added);
  reachAllTiles();
  sumTiles(sums);
}

function claimAll(graph: Graph): void {
  claimLineQueue(graph);
  claimRouting();
  claimRemoval();
  claimTiles();
  claimJournal();
}

function markRemoved(change: Change, isRemoved: bool): void {
  for (let i: u32 = 0; i < change.removedCount; i++) setRemoved(change.removedLines.get(i), isRemoved);
}

/** Returns false, with the labels untouched, where so much is lost that starting afresh is quicker. */
function mend(change: Change, totals: usize): bool {
  setRecording(true);
  if (change.removedCount > 0) {
    const isWorthMending = findLost(change, stopCount / MOST_LOST);
    if (isWorthMending) eraseLost();
    forgetLost();
    if (!isWorthMending) return false;
  }
  propagate(change.added);
  if (reachChangedTiles()) sumTiles(totals);
  else memory.copy(totals, sums, SUMS_BYTES);
  return true;
}

export function route(job: RouteJob, block: u32): void {
  claimLineQueue(job.graph);
  claimRouting();
  useBlock(job.labels, block);
  routeAfresh(changetype<Calls>(claimFilled(offsetof<Calls>(), 0)));
}

export function apply(job: ApplyJob, block: u32): void {
  claimAll(job.graph);
  useBlock(job.newLabels, block);
  memory.copy(ready, job.labels + block * blockBytes(), blockBytes());
  markRemoved(job.change, true);
  if (!mend(job.change, sums)) routeAfresh(job.change.added);
}

/** One task tries every change on one block, whose labels so stay in the cache and belong to one thread. */
export function evaluate(job: EvaluateJob, block: u32): void {
  claimAll(job.graph);
  for (let i: u32 = 0; i < job.changeCount; i++) {
    const change = changetype<Change>(job.changes.get(i));
    const totals = job.results + (i * blockCount() + block) * SUMS_BYTES;
    useBlock(job.labels, block);
    markRemoved(change, true);
    if (mend(change, totals)) {
      rollBack();
      changedRows.clear();
    } else {
      useRows(oldRows);
      routeAfresh(change.added);
      memory.copy(totals, sums, SUMS_BYTES);
    }
    markRemoved(change, false);
  }
}
