import type { RoadGraph } from '../graph/model.js';
import { metresInto, type Snap } from './snapper.js';

/** Costs within one bucket are taken in any order. A wider bucket means fewer of them, and more states visited twice. */
const BUCKET_COST = 32;
/** The buckets form a ring of this many, which is a power of two. */
const BUCKETS = 4096;
const NONE = -1;

/**
 * Dijkstra's algorithm over states, with buckets in place of a heap.
 * A state's cost is that of reaching the start of its arc. One object serves one origin after another.
 */
export class Search {
  private readonly costs: Float64Array;
  /** The state before; for a state next to the origin, the bitwise complement of the state that the origin lies on. */
  private readonly parents: Int32Array;
  /** The cost at which each state's turns were last followed. */
  private readonly expanded: Float64Array;
  /** Each bucket is a linked list of entries. An entry is two numbers: a state, and the next entry. */
  private readonly heads = new Int32Array(BUCKETS);
  private entries = new Int32Array(1024);
  private entryEnd = 0;
  private bucket = 0;
  private lastBucket = 0;
  private origin?: Snap;

  constructor(private readonly graph: RoadGraph) {
    this.costs = new Float64Array(graph.stateArc.length);
    this.expanded = new Float64Array(graph.stateArc.length);
    this.parents = new Int32Array(graph.stateArc.length);
  }

  /** The arcs of the cheapest way, from the one that the origin lies on to the one that the destination lies on. */
  arcsBetween(origin: Snap, destination: Snap): number[] {
    const direct = this.directArc(origin, destination);
    if (direct !== undefined) return [direct];
    if (origin !== this.origin) this.startFrom(origin);

    const { stateArc, arcWeight } = this.graph;
    const rests = destination.states.map(
      (state) => arcWeight[stateArc[state]] * metresInto(this.graph, stateArc[state], destination),
    );
    let [last, cost] = [NONE, Infinity];
    for (; ; this.emptyBucket()) {
      for (let i = 0; i < rests.length; i++) {
        const state = destination.states[i];
        if (this.costs[state] + rests[i] < cost) [last, cost] = [state, this.costs[state] + rests[i]];
      }
      if (cost < this.bucket * BUCKET_COST || this.bucket > this.lastBucket) break;
    }

    const arcs: number[] = [];
    for (; last >= 0; last = this.parents[last]) arcs.push(stateArc[last]);
    arcs.push(stateArc[~last]);
    return arcs.reverse();
  }

  /** The arc that passes the origin and then the destination, if there is one. */
  private directArc(origin: Snap, destination: Snap): number | undefined {
    if (origin.link !== destination.link) return undefined;
    const arcs = origin.states.map((state) => this.graph.stateArc[state]);
    return arcs.find((arc) => metresInto(this.graph, arc, origin) <= metresInto(this.graph, arc, destination));
  }

  private startFrom(origin: Snap): void {
    const { stateArc, arcWeight } = this.graph;
    this.origin = origin;
    this.costs.fill(Infinity);
    this.expanded.fill(Infinity);
    this.heads.fill(NONE);
    this.entryEnd = this.bucket = this.lastBucket = 0;
    for (const state of origin.states) {
      const behind = arcWeight[stateArc[state]] * metresInto(this.graph, stateArc[state], origin);
      this.followTurns(state, -behind, ~state);
    }
  }

  private emptyBucket(): void {
    const { heads, costs, expanded } = this;
    const slot = this.bucket & (BUCKETS - 1);
    const end = (this.bucket + 1) * BUCKET_COST;
    const later: number[] = [];
    for (let entry = heads[slot]; entry !== NONE; entry = heads[slot]) {
      const state = this.entries[entry];
      heads[slot] = this.entries[entry + 1];
      if (costs[state] >= end) later.push(state);
      else if (costs[state] < expanded[state]) this.followTurns(state, (expanded[state] = costs[state]), state);
    }
    this.bucket++;
    // An arc longer than the ring waits for its next time round.
    for (const state of later) this.enqueue(state, costs[state]);
  }

  private followTurns(state: number, cost: number, parent: number): void {
    const { firstTurn, turnState, turnCost } = this.graph;
    for (let turn = firstTurn[state], end = firstTurn[state + 1]; turn < end; turn++) {
      const next = turnState[turn];
      const nextCost = Math.max(0, cost + turnCost[turn]);
      if (nextCost >= this.costs[next]) continue;
      this.costs[next] = nextCost;
      this.parents[next] = parent;
      this.enqueue(next, nextCost);
    }
  }

  private enqueue(state: number, cost: number): void {
    if (this.entryEnd === this.entries.length) {
      const grown = new Int32Array(2 * this.entries.length);
      grown.set(this.entries);
      this.entries = grown;
    }
    const bucket = (cost / BUCKET_COST) | 0;
    const slot = bucket & (BUCKETS - 1);
    if (bucket > this.lastBucket) this.lastBucket = bucket;
    this.entries[this.entryEnd] = state;
    this.entries[this.entryEnd + 1] = this.heads[slot];
    this.heads[slot] = this.entryEnd;
    this.entryEnd += 2;
  }
}
