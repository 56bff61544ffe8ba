import { moved, type Point } from '#geo';

export type Ring = readonly Point[];
/** The outline, then any holes. */
export type Polygon = readonly Ring[];

export interface Share {
  readonly point: Point;
  /** Of the whole; the shares add up to 1. */
  readonly share: number;
}

const SPACING_METRES = 200;
/** A wider or taller polygon is sampled more coarsely. */
const MOST_STEPS = 100;

/** Spreads a whole evenly over an area, so that a district larger than a tile gives each tile its part. */
export function spreadOver(polygons: readonly Polygon[]): Share[] {
  if (polygons.length === 1 && polygons[0][0].length === 1) return [{ point: polygons[0][0][0], share: 1 }];
  const areas = polygons.map(([outline, ...holes]) =>
    Math.max(
      0,
      holes.reduce((area, hole) => area - areaOf(hole), areaOf(outline)),
    ),
  );
  const whole = areas.reduce((sum, area) => sum + area, 0);
  return polygons.flatMap((polygon, i) => {
    const points = pointsIn(polygon);
    const share = (whole > 0 ? areas[i] / whole : 1 / polygons.length) / points.length;
    return points.map((point) => ({ point, share }));
  });
}

const areaOf = (ring: Ring): number => Math.abs(signedAreaOf(ring));

/** The shoelace formula, in square degrees: only ratios are used. The sign tells which way round the ring runs. */
export function signedAreaOf(ring: Ring): number {
  const twice = ring.reduce((sum, a, i) => {
    const b = ring[(i + 1) % ring.length];
    return sum + (a.lon - b.lon) * (a.lat + b.lat - 2 * ring[0].lat);
  }, 0);
  return twice / 2;
}

/** The points of a grid that lie inside, or the middle of a polygon too thin to hold one. */
function pointsIn(polygon: Polygon): Point[] {
  const [outline] = polygon;
  const step = moved(outline[0], SPACING_METRES, SPACING_METRES);
  const lats = gridLines(
    outline.map(({ lat }) => lat),
    step.lat - outline[0].lat,
  );
  const lons = gridLines(
    outline.map(({ lon }) => lon),
    step.lon - outline[0].lon,
  );
  const inside = lats.flatMap((lat) => {
    const crossings = polygon.flatMap((ring) => crossingsOf(ring, lat));
    return lons.filter((lon) => crossings.filter((crossing) => crossing < lon).length % 2 === 1).map((lon) => ({ lat, lon }));
  });
  return inside.length > 0 ? inside : [{ lat: lats[lats.length >> 1], lon: lons[lons.length >> 1] }];
}

/** The middles of equal strips across the range of the values. */
function gridLines(values: readonly number[], spacing: number): number[] {
  const low = values.reduce((a, b) => Math.min(a, b));
  const span = values.reduce((a, b) => Math.max(a, b)) - low;
  const strips = Math.min(MOST_STEPS, Math.max(1, Math.round(span / Math.abs(spacing))));
  return Array.from({ length: strips }, (_, i) => low + (span * (i + 0.5)) / strips);
}

/** The longitudes at which the ring crosses a parallel. */
function crossingsOf(ring: Ring, lat: number): number[] {
  const crossings: number[] = [];
  ring.forEach((a, i) => {
    const b = ring[(i + 1) % ring.length];
    if (a.lat > lat !== b.lat > lat) crossings.push(a.lon + ((b.lon - a.lon) * (lat - a.lat)) / (b.lat - a.lat));
  });
  return crossings;
}
