/** For each first node, the shortest path from it through all the others, by Held and Karp's dynamic program. */
export function exactPaths(between: readonly Float64Array[]): number[][] {
  const count = between.length;
  const everyNode = (1 << count) - 1;
  // Indexed by set × count + node: the shortest path that starts at the node and visits the set, and its second node.
  const shortest = new Float64Array((everyNode + 1) * count);
  const second = new Uint8Array(shortest.length);

  for (let set = 1; set <= everyNode; set++) {
    for (let first = 0; first < count; first++) {
      const rest = set & ~(1 << first);
      if (rest === set || rest === 0) continue;
      let best = Infinity;
      for (let next = 0; next < count; next++) {
        if (!(rest & (1 << next))) continue;
        const metres = between[first][next] + shortest[rest * count + next];
        if (metres >= best) continue;
        best = metres;
        second[set * count + first] = next;
      }
      shortest[set * count + first] = best;
    }
  }

  return between.map((_, first) => {
    const order: number[] = [];
    for (let set = everyNode, node = first; set !== 0;) {
      order.push(node);
      const next = second[set * count + node];
      set &= ~(1 << node);
      node = next;
    }
    return order;
  });
}
