/** Degrees in WGS84. */
export interface Point {
  readonly lat: number;
  readonly lon: number;
}

const RADIANS = Math.PI / 180;
const METRES_PER_DEGREE = 6_371_000 * RADIANS;

/** Equirectangular distance, which is within a metre of the great circle across a city. */
export function metresBetween(a: Point, b: Point): number {
  const north = a.lat - b.lat;
  const east = (a.lon - b.lon) * Math.cos(((a.lat + b.lat) / 2) * RADIANS);
  return METRES_PER_DEGREE * Math.sqrt(north * north + east * east);
}

export function moved(from: Point, metresEast: number, metresNorth: number): Point {
  return {
    lat: from.lat + metresNorth / METRES_PER_DEGREE,
    lon: from.lon + metresEast / (METRES_PER_DEGREE * Math.cos(from.lat * RADIANS)),
  };
}

export function pathMetres(path: readonly Point[]): number {
  let metres = 0;
  for (let i = 1; i < path.length; i++) metres += metresBetween(path[i - 1], path[i]);
  return metres;
}

export function centreOf(points: readonly Point[]): Point {
  if (points.length === 0) throw new Error('There is no centre of no points.');
  const mean = (value: (point: Point) => number): number => points.reduce((sum, point) => sum + value(point), 0) / points.length;
  return { lat: mean((point) => point.lat), lon: mean((point) => point.lon) };
}
