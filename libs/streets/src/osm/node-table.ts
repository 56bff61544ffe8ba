import type { Point } from '#geo';

/** The positions of the nodes that are wanted. Sorted arrays hold more of them than a Map can, in a fraction of the memory. */
export class NodeTable {
  private readonly ids: Float64Array;
  private readonly lats: Float64Array;
  private readonly lons: Float64Array;

  constructor(lists: readonly (readonly number[])[]) {
    const ids = new Float64Array(lists.reduce((count, list) => count + list.length, 0));
    let filled = 0;
    for (const list of lists) {
      ids.set(list, filled);
      filled += list.length;
    }
    this.ids = ids.sort().filter((id, i) => i === 0 || id !== ids[i - 1]);
    this.lats = new Float64Array(this.size).fill(NaN);
    this.lons = new Float64Array(this.size);
  }

  get size(): number {
    return this.ids.length;
  }

  /** -1 for a node that is not wanted. */
  indexOf(id: number): number {
    let [low, high] = [0, this.ids.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.ids[middle] < id) low = middle + 1;
      else high = middle;
    }
    return this.ids[low] === id ? low : -1;
  }

  place(id: number, { lat, lon }: Point): void {
    const index = this.indexOf(id);
    if (index < 0) return;
    this.lats[index] = lat;
    this.lons[index] = lon;
  }

  /** Undefined for a node that was cut off with the rest of the world. */
  findPoint(index: number): Point | undefined {
    return index < 0 || Number.isNaN(this.lats[index]) ? undefined : { lat: this.lats[index], lon: this.lons[index] };
  }
}
