import type { Point } from '#geo';
import type { Stop, Timetable } from '#schedule';

/** Further from every stop than any study area reaches: about 55 km of latitude. */
const REGION_DEGREES = 0.5;

/** The stops that a road map has to reach. */
export function busStops(timetable: Timetable): Stop[] {
  const routes = timetable.routes.filter(({ mode }) => mode === 'bus');
  const served = new Set(routes.flatMap(({ index }) => timetable.patternsOf(index).flatMap(({ stops }) => stops)));
  return timetable.stops.filter(({ index }) => served.has(index));
}

/** Whether any of the points lies in the region of the stops. */
export function reachesRegion(points: readonly Point[], stops: readonly Point[]): boolean {
  const cellOf = ({ lat, lon }: Point, north = 0, east = 0): number =>
    (Math.floor(lat / REGION_DEGREES) + north) * 1000 + Math.floor(lon / REGION_DEGREES) + east;
  const cells = new Set(stops.map((stop) => cellOf(stop)));
  const steps = [-1, 0, 1];
  return points.some((point) => steps.some((north) => steps.some((east) => cells.has(cellOf(point, north, east)))));
}
