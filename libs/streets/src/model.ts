import type { Point } from '#geo';

export interface RoadPath {
  readonly metres: number;
  /** From the first point to the second, both included. */
  readonly points: readonly Point[];
  /** The names of the streets in the order driven, with no name twice in a row. */
  readonly streets: readonly string[];
  /** False where a straight line stands in for the road. */
  readonly onRoads: boolean;
}

/** How a bus gets from one place to another. The way back may differ from the way out. */
export interface Roads {
  /** Metres from each origin (rows) to each destination (columns). Always finite, and equal to the length of `path`. */
  distances(origins: readonly Point[], destinations: readonly Point[]): Float64Array[];
  path(from: Point, to: Point): RoadPath;
  /** Whether a mapped road is near enough to serve the point. */
  covers(point: Point): boolean;
}
