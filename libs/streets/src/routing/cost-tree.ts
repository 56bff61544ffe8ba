import { linkOf, type RoadGraph } from '../graph/model.js';
import type { Berth } from './berths.js';

/** Costs within one bucket are taken in any order. A wider bucket means fewer of them, and more states visited twice. */
const BUCKET_COST = 32;
/** The buckets form a ring of this many, which is a power of two. */
const BUCKETS = 1024;
const NONE = -1;

/**
 * The cheapest ways from one origin to the start of each state's arc. It grows only as far as it is asked to.
 * This is Dijkstra's algorithm with buckets in place of a heap.
 */
export class CostTree {
  readonly costs: Float64Array;
  /** From the origin itself, not from its berth. */
  readonly metres: Float64Array;
  /** The state before; next to the origin, the bitwise complement of the berth's position in its list. */
  readonly parents: Int32Array;

  private readonly stateMetres: Float64Array;
  /** 1 for a state whose turns have not been followed since its cost last fell. */
  private readonly waiting: Uint8Array;
  /** Each bucket is a linked list of entries. An entry is two numbers: a state, and the next entry. */
  private readonly heads = new Int32Array(BUCKETS);
  private entries = new Int32Array(1024);
  private entryEnd = 0;
  private bucket = 0;
  private lastBucket = 0;

  constructor(private readonly graph: RoadGraph) {
    const count = graph.stateArc.length;
    this.costs = new Float64Array(count);
    this.metres = new Float64Array(count);
    this.parents = new Int32Array(count);
    this.waiting = new Uint8Array(count);
    this.stateMetres = new Float64Array(count).map((_, state) => graph.linkMetres[linkOf(graph.stateArc[state])]);
  }

  /** Every cost below this is final. */
  get settledCost(): number {
    return this.bucket > this.lastBucket ? Infinity : this.bucket * BUCKET_COST;
  }

  plant(origin: readonly Berth[]): void {
    this.costs.fill(Infinity);
    this.heads.fill(NONE);
    this.entryEnd = this.bucket = this.lastBucket = 0;
    origin.forEach(({ arc, state, metresInto, metresAside, cost }, i) => {
      // A turn's cost is for the whole arc, so the part behind the berth is taken off. The 1 keeps rounding from going below 0.
      this.followTurns(state, 1 + cost - this.graph.arcWeight[arc] * metresInto, metresAside - metresInto, ~i);
    });
  }

  /** Settles the states of one more bucket. */
  grow(): void {
    const { heads, costs, metres, waiting } = this;
    const slot = this.bucket & (BUCKETS - 1);
    const end = (this.bucket + 1) * BUCKET_COST;
    const later: number[] = [];
    for (let entry = heads[slot]; entry !== NONE; entry = heads[slot]) {
      const state = this.entries[entry];
      heads[slot] = this.entries[entry + 1];
      if (waiting[state] === 0) continue;
      if (costs[state] >= end) later.push(state);
      else {
        waiting[state] = 0;
        this.followTurns(state, costs[state], metres[state], state);
      }
    }
    this.bucket++;
    // The end of an arc that is longer than the ring waits for the next time round.
    for (const state of later) this.enqueue(state, costs[state]);
  }

  private followTurns(state: number, cost: number, metres: number, parent: number): void {
    const { firstTurn, turnState, turnCost } = this.graph;
    for (let turn = firstTurn[state], end = firstTurn[state + 1]; turn < end; turn++) {
      const next = turnState[turn];
      const nextCost = cost + turnCost[turn];
      if (nextCost >= this.costs[next]) continue;
      this.costs[next] = nextCost;
      this.metres[next] = metres + this.stateMetres[state];
      this.parents[next] = parent;
      this.waiting[next] = 1;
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
