import { linkOf, type RoadGraph } from '../graph/model.js';
import type { Berth } from './berths.js';

/** Costs within one bucket are taken in any order. A wider bucket means fewer of them, and more states visited twice. */
const BUCKET_COST = 32;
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
  private heads: Int32Array = new Int32Array(1024);
  private entries: Int32Array = new Int32Array(1024);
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
    const { firstTurn, turnState, turnCost, arcWeight } = this.graph;
    this.costs.fill(Infinity);
    this.heads.fill(NONE);
    this.entryEnd = this.bucket = this.lastBucket = 0;
    origin.forEach(({ arc, state, metresInto, metresAside, cost }, i) => {
      for (let turn = firstTurn[state]; turn < firstTurn[state + 1]; turn++) {
        const next = turnState[turn];
        // A turn's cost is for the whole arc, so the part behind the berth is taken off.
        const nextCost = cost + Math.max(0, turnCost[turn] - arcWeight[arc] * metresInto);
        if (nextCost >= this.costs[next]) continue;
        this.costs[next] = nextCost;
        this.metres[next] = metresAside + this.stateMetres[state] - metresInto;
        this.parents[next] = ~i;
        this.enqueue(next);
      }
    });
  }

  /** Settles the states of one more bucket. */
  grow(): void {
    const { costs, metres, parents, waiting, stateMetres } = this;
    const { firstTurn, turnState, turnCost } = this.graph;
    const { bucket } = this;
    for (let entry = this.heads[bucket]; entry !== NONE; entry = this.heads[bucket]) {
      const state = this.entries[entry];
      this.heads[bucket] = this.entries[entry + 1];
      if (waiting[state] === 0) continue;
      waiting[state] = 0;
      for (let turn = firstTurn[state], end = firstTurn[state + 1]; turn < end; turn++) {
        const next = turnState[turn];
        const cost = costs[state] + turnCost[turn];
        if (cost >= costs[next]) continue;
        costs[next] = cost;
        metres[next] = metres[state] + stateMetres[state];
        parents[next] = state;
        this.enqueue(next);
      }
    }
    this.bucket++;
  }

  private enqueue(state: number): void {
    const bucket = (this.costs[state] / BUCKET_COST) | 0;
    if (bucket >= this.heads.length) this.heads = grown(this.heads, bucket);
    if (this.entryEnd === this.entries.length) this.entries = grown(this.entries, this.entryEnd);
    if (bucket > this.lastBucket) this.lastBucket = bucket;
    this.waiting[state] = 1;
    this.entries[this.entryEnd] = state;
    this.entries[this.entryEnd + 1] = this.heads[bucket];
    this.heads[bucket] = this.entryEnd;
    this.entryEnd += 2;
  }
}

function grown(array: Int32Array, needed: number): Int32Array {
  const larger = new Int32Array(2 * needed).fill(NONE);
  larger.set(array);
  return larger;
}
