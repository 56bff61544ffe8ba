import { exactPaths } from './exact-paths.js';
import { improvedPaths } from './improved-paths.js';

export interface OpenPath {
  /** Every node once, in the order of the way out. */
  readonly order: number[];
  /** From the terminal to the last node. Infinite where no road makes the path. */
  readonly metres: number;
}

export interface OpenPaths {
  /** `fromTerminal[n]` is the distance from the terminal to node `n`. */
  from(fromTerminal: ArrayLike<number>): OpenPath;
}

/** Held-Karp takes 2ⁿn² steps: three million at this size. */
const MOST_NODES_SOLVED_EXACTLY = 14;

/** Stands for a missing road inside the solvers, so that differences of lengths stay numbers. */
const NO_ROAD_METRES = 1e9;

/**
 * Shortest open paths through one cluster (Eq. 8-14), where `between[a][b]` is the distance from node `a` to node `b`.
 * The terminal only decides which node comes first, so the path onward from each node is solved once for all terminals.
 */
export function openPaths(between: readonly ArrayLike<number>[]): OpenPaths {
  const finite = between.map((row) => Float64Array.from(row, (metres) => Math.min(metres, NO_ROAD_METRES)));
  const orders = between.length <= MOST_NODES_SOLVED_EXACTLY ? exactPaths(finite) : improvedPaths(finite);
  const onward = orders.map((order) => order.slice(1).reduce((sum, node, previous) => sum + between[order[previous]][node], 0));
  return {
    from(fromTerminal) {
      if (orders.length === 0) return { order: [], metres: 0 };
      let best = 0;
      for (let first = 1; first < orders.length; first++) {
        if (fromTerminal[first] + onward[first] < fromTerminal[best] + onward[best]) best = first;
      }
      return { order: [...orders[best]], metres: fromTerminal[best] + onward[best] };
    },
  };
}
