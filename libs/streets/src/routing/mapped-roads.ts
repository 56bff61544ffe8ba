import { metresBetween, type Point } from '#geo';
import { metresToOutline } from '../geometry.js';
import type { RoadGraph } from '../graph/model.js';
import type { RoadPath, Roads } from '../model.js';
import { straightRoads } from '../straight-roads.js';
import { BerthFinder, type Berth } from './berths.js';
import { Router } from './router.js';
import { trace } from './trace.js';

/** A way by road is put down to clipping if it is longer than this many times a way outside, plus the allowance. */
const CLIPPED_FACTOR = 2;
const CLIPPED_ALLOWANCE_METRES = 1000;
/** Past either count, all that was remembered is forgotten. */
const MOST_ENDS = 50_000;
const MOST_DISTANCES = 1_000_000;

/** A point that was asked about, with what is known of it. */
interface End {
  readonly point: Point;
  readonly berths: readonly Berth[];
  readonly metresToEdge: number;
  readonly metresTo: Map<End, number>;
}

/** Routes buses over the graph. Where it cannot, a straight line lengthened by `detourFactor` stands in. */
export function roadsFrom(graph: RoadGraph, detourFactor: number): Roads {
  return new MappedRoads(graph, straightRoads(detourFactor));
}

class MappedRoads implements Roads {
  private readonly finder: BerthFinder;
  private readonly router: Router;
  private readonly ends = new Map<string, End>();
  private distanceCount = 0;

  constructor(
    private readonly graph: RoadGraph,
    private readonly fallback: Roads,
  ) {
    this.finder = new BerthFinder(graph);
    this.router = new Router(graph);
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
    const [origin, target] = [this.endAt(from), this.endAt(to)];
    if (this.roadMetres(origin, target) === undefined) return this.fallback.path(from, to);
    if (origin === target) return { metres: 0, points: [from, to], streets: [], onRoads: true };
    return trace(this.graph, from, this.router.drive(origin.berths, target.berths), to);
  }

  covers(point: Point): boolean {
    return this.finder.berthsOf(point).length > 0;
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
      berths: this.finder.berthsOf(point),
      metresToEdge: metresToOutline(this.graph.edge, point),
      metresTo: new Map(),
    };
    this.ends.set(key, end);
    return end;
  }

  private measure(origin: End, target: End): number {
    const metres = this.roadMetres(origin, target) ?? this.fallback.path(origin.point, target.point).metres;
    origin.metresTo.set(target, metres);
    this.distanceCount++;
    return metres;
  }

  /** Undefined if a point is off the map, or if both are so near its edge that a much shorter way may lie outside. */
  private roadMetres(origin: End, target: End): number | undefined {
    if (origin.berths.length === 0 || target.berths.length === 0) return undefined;
    const metres = origin === target ? 0 : this.router.metres(origin.berths, target.berths);
    const shortestOutside = Math.max(metresBetween(origin.point, target.point), origin.metresToEdge + target.metresToEdge);
    return metres > CLIPPED_FACTOR * shortestOutside + CLIPPED_ALLOWANCE_METRES ? undefined : metres;
  }
}
