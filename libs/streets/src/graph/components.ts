import type { TurnTable } from './turns.js';

/** The largest set of states that can all reach one another, by Tarjan's algorithm. A call stack would overflow, so it keeps its own. */
export function largestComponent({ firstTurn, turnState }: TurnTable): number[] {
  const count = firstTurn.length - 1;
  /** 0 until visited, and Infinity once given to a component. */
  const order = new Float64Array(count);
  const lowest = new Float64Array(count);
  const nextTurn = Uint32Array.from(firstTurn);
  const open: number[] = [];
  const path: number[] = [];
  let visited = 0;
  let largest: number[] = [];

  const enter = (state: number): void => {
    order[state] = lowest[state] = ++visited;
    open.push(state);
    path.push(state);
  };

  const leave = (state: number): void => {
    path.pop();
    if (lowest[state] < order[state]) {
      const parent = path[path.length - 1];
      lowest[parent] = Math.min(lowest[parent], lowest[state]);
      return;
    }
    const component = open.splice(open.lastIndexOf(state));
    for (const member of component) order[member] = Infinity;
    if (component.length > largest.length) largest = component;
  };

  for (let root = 0; root < count; root++) {
    if (order[root] === 0) enter(root);
    while (path.length > 0) {
      const state = path[path.length - 1];
      if (nextTurn[state] === firstTurn[state + 1]) {
        leave(state);
        continue;
      }
      const next = turnState[nextTurn[state]++];
      if (order[next] === 0) enter(next);
      else lowest[state] = Math.min(lowest[state], order[next]);
    }
  }
  return largest;
}
