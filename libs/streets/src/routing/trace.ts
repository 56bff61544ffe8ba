import { metresBetween, type Point } from '#geo';
import { isBackward, linkOf, pointsOf, type RoadGraph } from '../graph/model.js';
import type { RoadPath } from '../model.js';
import type { Drive } from './router.js';

/** A street that a drive only touches is not worth naming to the driver. */
const SHORTEST_STREET_METRES = 1;

/** The shape and the streets of a drive between two points. */
export function trace(graph: RoadGraph, from: Point, drive: Drive, to: Point): RoadPath {
  const pieces = drive.arcs.map((_, position) => pieceOf(graph, drive, position));
  const onRoad = [drive.from.foot, ...pieces.flatMap(({ corners }) => corners), drive.to.foot];
  const points = [from, ...onRoad, to].filter((point, i, all) => i === 0 || metresBetween(point, all[i - 1]) > 0);
  const streets = pieces
    .flatMap(({ street, metres }) => (street && metres >= SHORTEST_STREET_METRES ? street : []))
    .filter((street, i, all) => street !== all[i - 1]);
  return { metres: drive.metres, points, streets, onRoads: true };
}

/** How much of one arc is driven, and the corners passed on it. */
function pieceOf(
  graph: RoadGraph,
  { from, to, arcs }: Drive,
  position: number,
): { street: string; metres: number; corners: Point[] } {
  const link = linkOf(arcs[position]);
  const isLast = position === arcs.length - 1;
  const start = position === 0 ? from.metresInto : 0;
  const end = isLast ? to.metresInto : graph.linkMetres[link];
  const points = pointsOf(graph, link);
  if (isBackward(arcs[position])) points.reverse();
  let along = 0;
  const corners = points.slice(1).filter((point, i) => {
    along += metresBetween(points[i], point);
    return along > start && (along < end || !isLast);
  });
  return { street: graph.streets[graph.linkStreet[link]], metres: end - start, corners };
}
