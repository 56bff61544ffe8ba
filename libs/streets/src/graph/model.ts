import type { Point } from '#geo';

/**
 * The roads that a bus may use, as flat arrays. A `first…` array holds where each item's run starts in another array,
 * and one more entry for the end of the last.
 *
 * A link is a piece of road between two junctions. An arc is a link driven one way: 2 × link forwards, 2 × link + 1 backwards.
 * A state is an arc together with as much of the way there as a turn restriction needs, so most arcs have exactly one.
 * Every state can be reached from every other; an arc that is closed or cut off has none.
 */
export interface RoadGraph {
  readonly lats: Float64Array;
  readonly lons: Float64Array;

  readonly firstPoint: Uint32Array;
  readonly linkMetres: Float64Array;
  readonly linkHasKerb: Uint8Array;
  /** Positions in `streets`. */
  readonly linkStreet: Uint32Array;
  readonly streets: readonly string[];

  /** The cost of a metre. */
  readonly arcWeight: Float32Array;
  readonly firstState: Uint32Array;

  readonly stateArc: Uint32Array;
  readonly firstTurn: Uint32Array;
  readonly turnState: Uint32Array;
  /** Of driving the whole arc that the turn leaves, and then turning, in metres of main road. */
  readonly turnCost: Float32Array;

  /** The convex outline of an extract that was cut out of a larger map; empty if nothing shows that it was. */
  readonly edge: readonly Point[];
}

export const linkOf = (arc: number): number => arc >> 1;
export const isBackward = (arc: number): boolean => (arc & 1) === 1;
export const reverseOf = (arc: number): number => arc ^ 1;

/** The `first…` array for runs of these lengths. */
export function startsOf(lengths: readonly number[] | Uint32Array): Uint32Array {
  const starts = new Uint32Array(lengths.length + 1);
  for (let i = 0; i < lengths.length; i++) starts[i + 1] = starts[i] + lengths[i];
  return starts;
}

export function pointsOf({ firstPoint, lats, lons }: RoadGraph, link: number): Point[] {
  const points: Point[] = [];
  for (let i = firstPoint[link]; i < firstPoint[link + 1]; i++) points.push({ lat: lats[i], lon: lons[i] });
  return points;
}
