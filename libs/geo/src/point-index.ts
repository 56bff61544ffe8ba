import RBush, { type BBox } from 'rbush';
import { metresBetween, moved, type Point } from './point.js';

export interface Nearby<T> {
  readonly item: T;
  readonly metres: number;
}

/** Widens the search box to allow for meridians that converge across it. */
const BOX_MARGIN = 1.02;

export class PointIndex<T extends Point> {
  private readonly tree = new RBush<BBox & { item: T; order: number }>();

  constructor(items: readonly T[]) {
    this.tree.load(items.map((item, order) => ({ minX: item.lon, maxX: item.lon, minY: item.lat, maxY: item.lat, item, order })));
  }

  /** Nearest first; ties keep the order in which the items were given. */
  within(centre: Point, metres: number): Nearby<T>[] {
    const reach = metres * BOX_MARGIN;
    const [low, high] = [moved(centre, -reach, -reach), moved(centre, reach, reach)];
    return this.tree
      .search({ minX: low.lon, minY: low.lat, maxX: high.lon, maxY: high.lat })
      .map(({ item, order }) => ({ item, order, metres: metresBetween(centre, item) }))
      .filter((found) => found.metres <= metres)
      .sort((a, b) => a.metres - b.metres || a.order - b.order);
  }
}
