// Traces every shortest journey back through the labels, and charges each of its waits to the line waited for.
import { Call, Graph, Walk, Words } from './records';
import { LANES, NEVER, Row } from './row';
import {
  alighted,
  arrived,
  claimSet,
  claimWords,
  IndexSet,
  ready,
  stopCount,
  stopsOfTile,
  tileCount,
  transfers,
  useBlock,
  weights,
  wholeWalksOf,
} from './workspace';

@unmanaged
export class WaitsJob {
  graph: Graph;
  labels: usize;
  /** By origin, as f64. */
  originWeights: usize;
  /** By block and line, as f64. */
  results: usize;
}

const ON_FOOT: u32 = 0xffffffff;

/** By stop and lane, worked out when first needed: the call boarded to alight here, and the stop left to be ready here. */
let boardedAt = changetype<Words>(0);
let walkedFrom = changetype<Words>(0);
let knowsBoarding = changetype<IndexSet>(0);
let knowsWalk = changetype<IndexSet>(0);

function assign(table: Words, place: u32, lanes: u32, value: u32): void {
  for (let left = lanes; left; left &= left - 1) table.set(place * LANES + ctz(left), value);
}

function findWalks(table: Words, place: u32, row: Row, first: Walk, end: Walk): void {
  let open = row.lanesReached();
  memory.fill(changetype<usize>(table) + place * LANES * 4, 0xff, LANES * 4);
  for (let walk = first; walk !== end && open; walk = walk.next) {
    const lanes = open & row.lanesAfter(Row.at(alighted, walk.to), walk.seconds);
    assign(table, place, lanes, walk.to);
    open &= ~lanes;
  }
}

function findBoardings(graph: Graph, stop: u32): void {
  const row = Row.at(alighted, stop);
  let open = row.lanesReached();
  for (let i = graph.stopStarts.get(stop), end = graph.stopStarts.get(stop + 1); i < end; i++) {
    let call = changetype<Call>(graph.calls.get(i));
    for (let riding: u32 = call.alight; riding < NEVER && open; riding += call.stay) {
      call = call.previous;
      const lanes = open & row.lanesAfter(Row.at(ready, call.stop), min<u32>(riding + call.board, NEVER));
      assign(boardedAt, stop, lanes, changetype<u32>(call));
      open &= ~lanes;
    }
  }
}

function chargeJourney(graph: Graph, lastStop: u32, lane: u32, perSecond: f64, totals: usize): void {
  for (let stop = lastStop; stop !== ON_FOOT;) {
    if (!knowsBoarding.has(stop)) {
      knowsBoarding.add(stop);
      findBoardings(graph, stop);
    }
    const call = changetype<Call>(boardedAt.get(stop * LANES + lane));
    const total = totals + call.line * 8;
    store<f64>(total, load<f64>(total) + perSecond * call.board);
    if (!knowsWalk.has(call.stop)) {
      knowsWalk.add(call.stop);
      findWalks(walkedFrom, call.stop, Row.at(ready, call.stop), transfers.first(call.stop), transfers.end(call.stop));
    }
    stop = walkedFrom.get(call.stop * LANES + lane);
  }
}

export function chargeWaits(job: WaitsJob, block: u32): void {
  const totals = job.results + block * job.graph.lineCount * 8;
  const lastStops = claimWords(LANES);
  boardedAt = claimWords(stopCount * LANES);
  walkedFrom = claimWords(stopCount * LANES);
  knowsBoarding = claimSet(stopCount);
  knowsWalk = claimSet(stopCount);
  useBlock(job.labels, block);
  memory.fill(totals, 0, job.graph.lineCount * 8);

  for (let tile: u32 = 0; tile < tileCount; tile++) {
    const row = Row.at(arrived, tile);
    findWalks(lastStops, 0, row, stopsOfTile.first(tile), stopsOfTile.end(tile));
    for (let lane: u32 = 0; lane < LANES; lane++) {
      const seconds: u32 = row.lane(lane);
      if (seconds === load<u32>(wholeWalksOf(block, tile) + lane * 4)) continue;
      const weight = load<f64>(job.originWeights + (block * LANES + lane) * 8) * load<f64>(weights + tile * 8);
      // The derivative of weight / seconds.
      if (weight !== 0) chargeJourney(job.graph, lastStops.get(lane), lane, weight / (<f64>seconds * seconds), totals);
    }
  }
}
