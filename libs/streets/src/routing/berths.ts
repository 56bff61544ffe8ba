import RBush, { type BBox } from 'rbush';
import { metresBetween, moved, type Point } from '#geo';
import { footOn } from '../geometry.js';
import { isBackward, pointsOf, type RoadGraph } from '../graph/model.js';

/** A point farther than this from every road is off the map. It allows for a platform in the middle of a large station. */
const FARTHEST_METRES = 300;
/** Most stops stand at the kerb, so a small search comes first. */
const KERB_METRES = 60;
/** A motorway or a tunnel counts as this much farther away than it is. */
const NO_KERB_METRES = 100;
/**
 * Feeds and maps disagree by a few metres, which is enough to put a stop on the wrong carriageway, a long detour away.
 * So a road this much farther than the nearest may serve too, at a price for each metre.
 */
const slackMetres = (nearest: number): number => 12 + nearest / 2;
const COST_PER_METRE_FARTHER = 25;

/** A place on an arc where a bus may stand to serve a point. */
export interface Berth {
  readonly arc: number;
  readonly state: number;
  readonly foot: Point;
  /** From the start of the arc to the foot. */
  readonly metresInto: number;
  /** From the foot to the point. */
  readonly metresAside: number;
  /** For not being the nearest. */
  readonly cost: number;
}

interface Foot {
  readonly link: number;
  readonly foot: Point;
  readonly metresAlong: number;
  readonly metresAside: number;
}

export class BerthFinder {
  private readonly tree = new RBush<BBox & { link: number }>();

  constructor(private readonly graph: RoadGraph) {
    const { firstPoint, firstState, lats, lons } = graph;
    const boxes = [];
    for (let link = 0; link < graph.linkMetres.length; link++) {
      if (firstState[2 * link] === firstState[2 * link + 2]) continue;
      const box = { link, minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
      for (let i = firstPoint[link]; i < firstPoint[link + 1]; i++) {
        box.minX = Math.min(box.minX, lons[i]);
        box.maxX = Math.max(box.maxX, lons[i]);
        box.minY = Math.min(box.minY, lats[i]);
        box.maxY = Math.max(box.maxY, lats[i]);
      }
      boxes.push(box);
    }
    this.tree.load(boxes);
  }

  /** None for a point off the map. */
  berthsOf(point: Point): Berth[] {
    let feet = this.feetWithin(point, KERB_METRES);
    if (this.reachOf(feet) > KERB_METRES) feet = this.feetWithin(point, FARTHEST_METRES);
    const reach = this.reachOf(feet);
    return feet
      .filter((foot) => this.remoteness(foot) <= reach)
      .flatMap((foot) => this.berthsAt(foot, COST_PER_METRE_FARTHER * (this.remoteness(foot) - this.remoteness(feet[0]))));
  }

  private remoteness({ link, metresAside }: Foot): number {
    return metresAside + (this.graph.linkHasKerb[link] ? 0 : NO_KERB_METRES);
  }

  private reachOf(feet: readonly Foot[]): number {
    const nearest = feet.length > 0 ? this.remoteness(feet[0]) : Infinity;
    return nearest + slackMetres(nearest);
  }

  /** Nearest first. */
  private feetWithin(point: Point, metres: number): Foot[] {
    const [low, high] = [moved(point, -metres, -metres), moved(point, metres, metres)];
    return this.tree
      .search({ minX: low.lon, minY: low.lat, maxX: high.lon, maxY: high.lat })
      .map(({ link }) => this.footOf(link, point))
      .filter((foot) => this.remoteness(foot) <= metres)
      .sort((a, b) => this.remoteness(a) - this.remoteness(b) || a.link - b.link);
  }

  private footOf(link: number, point: Point): Foot {
    const points = pointsOf(this.graph, link);
    let best: Foot = { link, foot: points[0], metresAlong: 0, metresAside: Infinity };
    let metresBefore = 0;
    for (let i = 1; i < points.length; i++) {
      const foot = footOn(points[i - 1], points[i], point);
      const metresAside = metresBetween(point, foot);
      if (metresAside < best.metresAside)
        best = { link, foot, metresAlong: metresBefore + metresBetween(points[i - 1], foot), metresAside };
      metresBefore += metresBetween(points[i - 1], points[i]);
    }
    return best;
  }

  private berthsAt({ link, foot, metresAlong, metresAside }: Foot, cost: number): Berth[] {
    const { firstState, stateArc, linkMetres } = this.graph;
    const berths: Berth[] = [];
    for (let state = firstState[2 * link]; state < firstState[2 * link + 2]; state++) {
      const arc = stateArc[state];
      berths.push({
        arc,
        state,
        foot,
        metresInto: isBackward(arc) ? linkMetres[link] - metresAlong : metresAlong,
        metresAside,
        cost,
      });
    }
    return berths;
  }
}
