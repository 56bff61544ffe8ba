import type { Point } from '#geo';
import type { Extract, Road } from '../osm/extract.js';
import { isBackward, linkOf } from './model.js';

const STRIP_DEGREES = 0.005;

export interface Link {
  readonly road: Road;
  /** Junctions, by their position in the table of nodes. */
  readonly from: number;
  readonly to: number;
  readonly points: readonly Point[];
}

/** The roads of an extract, cut at every junction and barrier, and wherever a node is missing. */
export class Links {
  readonly all: Link[] = [];
  /** True if a road leaves the extract. */
  isClipped = false;
  private readonly exits = new Map<number, number[]>();
  private readonly blocked: ReadonlySet<number>;

  constructor(private readonly extract: Extract) {
    const { nodes, barriers } = extract;
    const roads = neighboursTogether(extract);
    this.blocked = new Set([...barriers].map((id) => nodes.indexOf(id)));
    const paths = roads.map((road) => road.nodes.map((id) => nodes.indexOf(id)).filter((node, i, path) => node !== path[i - 1]));
    const uses = new Uint32Array(nodes.size);
    for (const path of paths) for (const node of path) uses[node]++;
    roads.forEach((road, i) => this.cut(road, paths[i], uses));
    // Where ways are kept whole, the sign of a cut is a one-way road that leads nowhere.
    this.isClipped ||= this.all.some(({ road, to }) => road.backwardWeight === 0 && uses[to] === 1 && !this.blocked.has(to));
  }

  get arcCount(): number {
    return 2 * this.all.length;
  }

  weightOf(arc: number): number {
    const { road } = this.all[linkOf(arc)];
    return isBackward(arc) ? road.backwardWeight : road.forwardWeight;
  }

  /** The junction that an arc leads to. */
  headOf(arc: number): number {
    const { from, to } = this.all[linkOf(arc)];
    return isBackward(arc) ? from : to;
  }

  /** The open arcs that leave the end of an arc, its own reverse included. */
  exitsAfter(arc: number): readonly number[] {
    const exits = this.exits.get(this.headOf(arc)) ?? [];
    return this.blocked.has(this.headOf(arc)) ? exits.filter((exit) => linkOf(exit) === linkOf(arc)) : exits;
  }

  private cut(road: Road, path: readonly number[], uses: Uint32Array): void {
    const points = path.map((node) => this.extract.nodes.findPoint(node));
    let first = 0;
    for (let i = 0; i < path.length; i++) {
      if (!points[i]) {
        this.isClipped = true;
        first = i + 1;
      } else if (i > first && (uses[path[i]] > 1 || !points[i + 1] || this.blocked.has(path[i]))) {
        this.add({ road, from: path[first], to: path[i], points: points.slice(first, i + 1) as Point[] });
        first = i;
      }
    }
  }

  private add(link: Link): void {
    const forward = this.arcCount;
    this.all.push(link);
    if (link.road.forwardWeight > 0) append(this.exits, link.from, forward);
    if (link.road.backwardWeight > 0) append(this.exits, link.to, forward + 1);
  }
}

/** Sorts the roads strip by strip. A search then finds what it needs in the processor's cache. */
function neighboursTogether({ roads, nodes }: Extract): Road[] {
  const placed = roads.map((road) => {
    const { lat, lon } = nodes.findPoint(nodes.indexOf(road.nodes[0])) ?? { lat: 0, lon: 0 };
    return { road, row: Math.floor(lat / STRIP_DEGREES), lon };
  });
  return placed.sort((a, b) => a.row - b.row || a.lon - b.lon).map(({ road }) => road);
}

export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
