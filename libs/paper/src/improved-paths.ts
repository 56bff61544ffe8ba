type Distances = readonly Float64Array[];

/** A smaller gain, in metres, may be rounding error and could make the search circle. */
const LEAST_GAIN = 1e-3;
const LONGEST_MOVED_RUN = 3;

/**
 * For each first node, a short path from it through all the others: a local optimum of 2-opt and Or-opt.
 * Greedy paths strand nodes, so each first node also tries to join the best path that any of them found.
 */
export function improvedPaths(between: Distances): number[][] {
  const shorter = (a: number[], b: number[]): number[] => (lengthOf(b, between) < lengthOf(a, between) ? b : a);
  const greedy = between.map((_, first) => improve(nearestFirst(first, between), between));
  const best = greedy.reduce(shorter);
  return greedy.map((order, first) => shorter(order, improve(joining(first, best, between), between)));
}

function lengthOf(order: readonly number[], between: Distances): number {
  let metres = 0;
  for (let i = 1; i < order.length; i++) metres += between[order[i - 1]][order[i]];
  return metres;
}

function nearestFirst(first: number, between: Distances): number[] {
  const order = [first];
  const left = [...between.keys()].filter((node) => node !== first);
  while (left.length > 0) {
    const from = between[order[order.length - 1]];
    let nearest = 0;
    for (let i = 1; i < left.length; i++) if (from[left[i]] < from[left[nearest]]) nearest = i;
    order.push(left.splice(nearest, 1)[0]);
  }
  return order;
}

/** From `first` to the nearer end of `path`, and along it. */
function joining(first: number, path: readonly number[], between: Distances): number[] {
  const others = path.filter((node) => node !== first);
  const [forward, backward] = [others, others.toReversed()].map((rest) => [first, ...rest]);
  return lengthOf(backward, between) < lengthOf(forward, between) ? backward : forward;
}

function improve(order: number[], between: Distances): number[] {
  for (let improved = true; improved;) {
    improved = reverseRuns(order, between);
    improved = moveRuns(order, between) || improved;
  }
  return order;
}

/** 2-opt. Roads differ by direction, so a reversal also changes the length of the run itself. */
function reverseRuns(order: number[], between: Distances): boolean {
  let improved = false;
  for (let start = 1; start < order.length - 1; start++) {
    const fromBefore = between[order[start - 1]];
    const head = order[start];
    let gainWithin = 0;
    for (let end = start + 1; end < order.length; end++) {
      const tail = order[end];
      gainWithin += between[order[end - 1]][tail] - between[tail][order[end - 1]];
      const gainAfter = end + 1 < order.length ? between[tail][order[end + 1]] - between[head][order[end + 1]] : 0;
      if (fromBefore[head] - fromBefore[tail] + gainWithin + gainAfter < LEAST_GAIN) continue;
      order.splice(start, 0, ...order.splice(start, end - start + 1).reverse());
      improved = true;
      break;
    }
  }
  return improved;
}

/** Or-opt: takes out a short run of nodes and puts it back where it adds least. */
function moveRuns(order: number[], between: Distances): boolean {
  let improved = false;
  for (let size = 1; size <= LONGEST_MOVED_RUN; size++) {
    for (let start = 1; start + size <= order.length; start++) {
      const place = betterPlace(order, start, start + size - 1, between);
      if (place === undefined) continue;
      const run = order.splice(start, size);
      order.splice(place < start ? place + 1 : place + 1 - size, 0, ...run);
      improved = true;
    }
  }
  return improved;
}

/** The position after which the run from `start` to `end` makes the path shortest, if that is not where it stands. */
function betterPlace(order: readonly number[], start: number, end: number, between: Distances): number | undefined {
  const head = order[start];
  const fromTail = between[order[end]];
  const added = (before: number, after: number): number => {
    const from = between[order[before]];
    return after < order.length ? from[head] + fromTail[order[after]] - from[order[after]] : from[head];
  };
  let least = added(start - 1, end + 1) - LEAST_GAIN;
  let best: number | undefined;
  for (let place = 0; place < order.length; place++) {
    if (place >= start - 1 && place <= end) continue;
    const metres = added(place, place + 1);
    if (metres >= least) continue;
    least = metres;
    best = place;
  }
  return best;
}
