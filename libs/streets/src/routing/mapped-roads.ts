import { metresBetween, type Point } from '#geo';
import { metresToOutline } from '../geometry.js';
import { isBackward, linkOf, type RoadGraph } from '../graph/model.js';
import type { RoadPath, Roads } from '../model.js';
import { straightRoads } from '../straight-roads.js';
import { Search } from './search.js';
import { metresInto, pointsOf, Snapper, type Snap } from './snapper.js';

/** A way by road is suspect if it is longer than this many times the straight line, plus the allowance. */
const SUSPECT_FACTOR = 2;
const SUSPECT_ALLOWANCE_METRES = 1000;
/** Past either count, all that was remembered is forgotten. */
const MOST_ENDS = 50_000;
const MOST_DISTANCES = 1_000_000;

/** A point that was asked about, with what is known of it. */
interface End {
  readonly point: Point;
  readonly snap: Snap | undefined;
  readonly metresToEdge: number;
  readonly metresTo: Map<End, number>;
}

interface Drive {
  readonly from: Snap;
  readonly to: Snap;
  readonly arcs: readonly number[];
  readonly metres: number;
}

/** Routes buses over the graph. Where it cannot, a straight line lengthened by `detourFactor` stands in. */
export function roadsFrom(graph: RoadGraph, detourFactor: number): Roads {
  return new MappedRoads(graph, straightRoads(detourFactor));
}

class MappedRoads implements Roads {
  private readonly snapper: Snapper;
  private readonly search: Search;
  private readonly ends = new Map<string, End>();
  private distanceCount = 0;

  constructor(
    private readonly graph: RoadGraph,
    private readonly fallback: Roads,
  ) {
    this.snapper = new Snapper(graph);
    this.search = new Search(graph);
  }

  distances(origins: readonly Point[], destinations: readonly Point[]): Float64Array[] {
    this.forgetIfFull();
    const targets = destinations.map((point) => this.endAt(point));
    return origins.map((point) => {
      const origin = this.endAt(point);
      return Float64Array.from(targets, (target) => origin.metresTo.get(target) ?? this.measure(origin, target));
    });
  }

  path(from: Point, to: Point): RoadPath {
    this.forgetIfFull();
    const drive = this.drive(this.endAt(from), this.endAt(to));
    if (!drive) return this.fallback.path(from, to);
    const { streets, linkStreet } = this.graph;
    const pieces = drive.arcs.map((arc, i) => ({ street: streets[linkStreet[linkOf(arc)]], ...this.pieceOf(drive, i) }));
    const between = [drive.from.foot, ...pieces.flatMap(({ corners }) => corners), drive.to.foot];
    const inner =
      drive.metres === 0 ? [] : between.filter((point, i) => !isAt(point, between[i - 1] ?? from) && !isAt(point, to));
    return {
      metres: drive.metres,
      points: [from, ...inner, to],
      streets: pieces
        .flatMap(({ street, metres }) => (street && metres >= 1 ? street : []))
        .filter((street, i, all) => street !== all[i - 1]),
      onRoads: true,
    };
  }

  private forgetIfFull(): void {
    if (this.ends.size < MOST_ENDS && this.distanceCount < MOST_DISTANCES) return;
    this.ends.clear();
    this.distanceCount = 0;
  }

  private endAt(point: Point): End {
    const key = `${point.lat},${point.lon}`;
    const known = this.ends.get(key);
    if (known) return known;
    const end = {
      point,
      snap: this.snapper.find(point),
      metresToEdge: metresToOutline(this.graph.edge, point),
      metresTo: new Map(),
    };
    this.ends.set(key, end);
    return end;
  }

  private measure(origin: End, target: End): number {
    const { metres } = this.drive(origin, target) ?? this.fallback.path(origin.point, target.point);
    origin.metresTo.set(target, metres);
    this.distanceCount++;
    return metres;
  }

  private drive(origin: End, target: End): Drive | undefined {
    const [from, to] = [origin.snap, target.snap];
    if (!from || !to) return undefined;
    if (origin === target) return { from, to, arcs: [], metres: 0 };
    const { graph } = this;
    const arcs = this.search.arcsBetween(from, to);
    let metres =
      from.metresAside - metresInto(graph, arcs[0], from) + metresInto(graph, arcs[arcs.length - 1], to) + to.metresAside;
    for (let i = 0; i < arcs.length - 1; i++) metres += graph.linkMetres[linkOf(arcs[i])];
    return isDueToClipping(origin, target, metres) ? undefined : { from, to, arcs, metres };
  }

  /** How much of one arc is driven, and the corners passed on it. */
  private pieceOf({ from, to, arcs }: Drive, position: number): { metres: number; corners: Point[] } {
    const { graph } = this;
    const arc = arcs[position];
    const isLast = position === arcs.length - 1;
    const start = position === 0 ? metresInto(graph, arc, from) : 0;
    const end = isLast ? metresInto(graph, arc, to) : graph.linkMetres[linkOf(arc)];
    const points = pointsOf(graph, linkOf(arc));
    if (isBackward(arc)) points.reverse();
    let along = 0;
    const corners = points.slice(1).filter((point, i) => {
      along += metresBetween(points[i], point);
      return along > start && (along < end || !isLast);
    });
    return { metres: end - start, corners };
  }
}

const isAt = (a: Point, b: Point): boolean => a.lat === b.lat && a.lon === b.lon;

/** True for a long detour between points so near the edge of the extract that a much shorter way may lie outside it. */
function isDueToClipping(origin: End, target: End, metres: number): boolean {
  const shortestOutside = Math.max(metresBetween(origin.point, target.point), origin.metresToEdge + target.metresToEdge);
  return metres > SUSPECT_FACTOR * shortestOutside + SUSPECT_ALLOWANCE_METRES;
}
