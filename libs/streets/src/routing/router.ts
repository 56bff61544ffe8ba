import type { RoadGraph } from '../graph/model.js';
import type { Berth } from './berths.js';
import { CostTree } from './cost-tree.js';

/** A way between berths, with its length from point to point. */
export interface Drive {
  readonly from: Berth;
  readonly to: Berth;
  /** From the arc of the first berth to that of the second. */
  readonly arcs: readonly number[];
  readonly metres: number;
}

interface Arrival {
  readonly cost: number;
  readonly metres: number;
  readonly to: Berth;
  /** Set if the drive never leaves the arc that it starts on. */
  readonly from?: Berth;
}

/** Finds the cheapest way between two lists of berths, neither of them empty. Questions about one origin in a row share a search. */
export class Router {
  private readonly tree: CostTree;
  private origin?: readonly Berth[];

  constructor(private readonly graph: RoadGraph) {
    this.tree = new CostTree(graph);
  }

  metres(origin: readonly Berth[], destination: readonly Berth[]): number {
    return this.arrive(origin, destination).metres;
  }

  drive(origin: readonly Berth[], destination: readonly Berth[]): Drive {
    const { from, to, metres } = this.arrive(origin, destination);
    if (from) return { from, to, arcs: [to.arc], metres };
    const arcs: number[] = [];
    let state = to.state;
    for (; state >= 0; state = this.tree.parents[state]) arcs.push(this.graph.stateArc[state]);
    return { from: origin[~state], to, arcs: [origin[~state].arc, ...arcs.reverse()], metres };
  }

  private arrive(origin: readonly Berth[], destination: readonly Berth[]): Arrival {
    const { tree } = this;
    const { arcWeight } = this.graph;
    if (origin !== this.origin) tree.plant((this.origin = origin));
    const direct = this.directArrival(origin, destination);

    for (; ; tree.grow()) {
      let [cost, to] = [Infinity, destination[0]];
      for (const berth of destination) {
        const berthCost = tree.costs[berth.state] + arcWeight[berth.arc] * berth.metresInto + berth.cost;
        if (berthCost >= cost) continue;
        cost = berthCost;
        to = berth;
      }
      if (Math.min(cost, direct?.cost ?? Infinity) >= tree.settledCost && tree.settledCost < Infinity) continue;
      return direct && direct.cost <= cost
        ? direct
        : { cost, to, metres: tree.metres[to.state] + to.metresInto + to.metresAside };
    }
  }

  private directArrival(origin: readonly Berth[], destination: readonly Berth[]): Arrival | undefined {
    let best: Arrival | undefined;
    for (const from of origin) {
      for (const to of destination) {
        const metres = to.metresInto - from.metresInto;
        if (from.arc !== to.arc || metres < 0) continue;
        const cost = from.cost + this.graph.arcWeight[to.arc] * metres + to.cost;
        if (!best || cost < best.cost) best = { cost, from, to, metres: from.metresAside + metres + to.metresAside };
      }
    }
    return best;
  }
}
