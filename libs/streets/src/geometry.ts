import { metresBetween, type Point } from '#geo';

/** The point of the segment from `a` to `b` that is nearest to `point`. */
export function footOn(a: Point, b: Point, point: Point): Point {
  const squeeze = Math.cos((point.lat * Math.PI) / 180) ** 2;
  const [north, east] = [b.lat - a.lat, b.lon - a.lon];
  const along = (point.lat - a.lat) * north + (point.lon - a.lon) * east * squeeze;
  const share = Math.min(1, Math.max(0, along / (north * north + east * east * squeeze) || 0));
  return share === 1 ? b : { lat: a.lat + share * north, lon: a.lon + share * east };
}

/** Infinity for an outline with no corners. */
export function metresToOutline(outline: readonly Point[], point: Point): number {
  const feet = outline.map((corner, i) => footOn(corner, outline[(i + 1) % outline.length], point));
  return Math.min(...feet.map((foot) => metresBetween(foot, point)));
}

/** Andrew's monotone chain. */
export function convexHull(points: readonly Point[]): Point[] {
  const turnsLeft = (a: Point, b: Point, c: Point): boolean =>
    (b.lon - a.lon) * (c.lat - a.lat) > (b.lat - a.lat) * (c.lon - a.lon);
  const half = (sorted: readonly Point[]): Point[] => {
    const chain: Point[] = [];
    for (const point of sorted) {
      while (chain.length > 1 && !turnsLeft(chain[chain.length - 2], chain[chain.length - 1], point)) chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  };
  const eastwards = points.toSorted((a, b) => a.lon - b.lon || a.lat - b.lat);
  return [...half(eastwards), ...half(eastwards.toReversed())];
}
