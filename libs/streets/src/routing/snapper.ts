import RBush, { type BBox } from 'rbush';
import { metresBetween, moved, type Point } from '#geo';
import { footOn } from '../geometry.js';
import { isBackward, linkOf, type RoadGraph } from '../graph/model.js';

/** A point farther than this from every road is off the map. It allows for a platform in the middle of a large station. */
const FARTHEST_METRES = 300;
/** Most stops stand at the kerb, so a small search comes first. */
const KERB_METRES = 40;
/** How much nearer a motorway or a tunnel must be than any other road, to be chosen. */
const NO_KERB_METRES = 100;

/** The place on a road that stands for a point beside it. */
export interface Snap {
  readonly link: number;
  readonly foot: Point;
  /** From the start of the link to the foot. */
  readonly metresAlong: number;
  /** From the point to the foot. */
  readonly metresAside: number;
  /** The states of the arcs that pass the foot. */
  readonly states: readonly number[];
}

export function pointsOf({ firstPoint, lats, lons }: RoadGraph, link: number): Point[] {
  const points: Point[] = [];
  for (let i = firstPoint[link]; i < firstPoint[link + 1]; i++) points.push({ lat: lats[i], lon: lons[i] });
  return points;
}

/** From the start of one of the snap's arcs to its foot. */
export function metresInto(graph: RoadGraph, arc: number, { metresAlong }: Snap): number {
  return isBackward(arc) ? graph.linkMetres[linkOf(arc)] - metresAlong : metresAlong;
}

export class Snapper {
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

  find(point: Point): Snap | undefined {
    return this.findWithin(point, KERB_METRES) ?? this.findWithin(point, FARTHEST_METRES);
  }

  private findWithin(point: Point, metres: number): Snap | undefined {
    const [low, high] = [moved(point, -metres, -metres), moved(point, metres, metres)];
    const remoteness = ({ link, metresAside }: Snap): number => metresAside + (this.graph.linkHasKerb[link] ? 0 : NO_KERB_METRES);
    return this.tree
      .search({ minX: low.lon, minY: low.lat, maxX: high.lon, maxY: high.lat })
      .map(({ link }) => this.snapTo(link, point))
      .filter((snap) => remoteness(snap) <= metres)
      .sort((a, b) => remoteness(a) - remoteness(b) || a.link - b.link)
      .at(0);
  }

  private snapTo(link: number, point: Point): Snap {
    const { firstState } = this.graph;
    const states = Array.from({ length: firstState[2 * link + 2] - firstState[2 * link] }, (_, i) => firstState[2 * link] + i);
    const points = pointsOf(this.graph, link);
    let best: Snap = { link, states, foot: points[0], metresAlong: 0, metresAside: Infinity };
    for (let i = 1, before = 0; i < points.length; before += metresBetween(points[i - 1], points[i]), i++) {
      const foot = footOn(points[i - 1], points[i], point);
      const metresAside = metresBetween(point, foot);
      if (metresAside < best.metresAside)
        best = { link, states, foot, metresAlong: before + metresBetween(points[i - 1], foot), metresAside };
    }
    return best;
  }
}
