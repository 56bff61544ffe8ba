import { z } from 'zod';
import { parseNumber } from '#files';
import type { Point } from '#geo';
import { signedAreaOf, type Polygon, type Ring } from './spread.js';

const degrees = z.union([z.number(), z.string().transform((text) => parseNumber(text))]);
const position = z.tuple([degrees, degrees], z.unknown()).transform(([lon, lat]): Point => ({ lat, lon }));
const points = z.array(position).min(1);
const rings = z.array(z.array(position).min(3)).min(1);

/** Every geometry becomes a list of polygons; a point is a polygon with one corner. */
export const polygonsAt = (some: readonly Point[]): Polygon[] => some.map((point) => [[point]]);

/** Esri lists the rings of all parts together: each outline runs clockwise, and its holes follow it the other way round. */
function polygonsOfRings(all: readonly Ring[]): Polygon[] {
  const polygons: Ring[][] = [];
  for (const ring of all) {
    const isHole = signedAreaOf(ring) * signedAreaOf(all[0]) < 0;
    if (isHole) polygons[polygons.length - 1].push(ring);
    else polygons.push([ring]);
  }
  return polygons;
}

const geometrySchema = z.union([
  z.object({ type: z.literal('Point'), coordinates: position }).transform(({ coordinates }) => polygonsAt([coordinates])),
  z.object({ type: z.literal('MultiPoint'), coordinates: points }).transform(({ coordinates }) => polygonsAt(coordinates)),
  z.object({ type: z.literal('Polygon'), coordinates: rings }).transform(({ coordinates }): Polygon[] => [coordinates]),
  z
    .object({ type: z.literal('MultiPolygon'), coordinates: z.array(rings).min(1) })
    .transform(({ coordinates }): Polygon[] => coordinates),
  z.object({ x: degrees, y: degrees }).transform(({ x, y }) => polygonsAt([{ lat: y, lon: x }])),
  z.object({ points }).transform((geometry) => polygonsAt(geometry.points)),
  z.object({ rings }).transform((geometry) => polygonsOfRings(geometry.rings)),
]);

/** Reads a geometry of GeoJSON or Esri JSON. Undefined for one that is no point or area. */
export function polygonsOfJson(geometry: unknown): Polygon[] | undefined {
  return geometrySchema.safeParse(geometry).data;
}

const WELL_KNOWN_TEXT = /^(?:SRID=\d+;)?(POINT|MULTIPOINT|POLYGON|MULTIPOLYGON)\s*(?:(?:ZM?|M)\s*)?(\(.*\))$/is;
const TYPES = ['Point', 'MultiPoint', 'Polygon', 'MultiPolygon'];

/** Well-known text nests as GeoJSON does, with round brackets, and with none around a position. */
function geoJsonOf(name: string, body: string): unknown {
  const type = TYPES.find((each) => each.toLowerCase() === name.toLowerCase());
  const json = body.replace(/[^(),]+|[()]/g, (part) => {
    if (part === '(' || part === ')') return part === '(' ? '[' : ']';
    return part.trim() && JSON.stringify(part.trim().split(/\s+/));
  });
  const nested = JSON.parse(json) as unknown[][];
  if (type === 'Point') return { type, coordinates: nested[0] };
  return { type, coordinates: type === 'MultiPoint' ? nested.map((point) => point.flat()) : nested };
}

/** Reads a cell that holds well-known text or a GeoJSON geometry. Undefined for any other. */
export function polygonsOfText(text: string): Polygon[] | undefined {
  const wellKnown = WELL_KNOWN_TEXT.exec(text);
  if (!wellKnown && !text.startsWith('{')) return undefined;
  try {
    return polygonsOfJson(wellKnown ? geoJsonOf(wellKnown[1], wellKnown[2]) : JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** The corner by which to judge where a geometry lies: one that is off the globe, or else the first. */
export function tellingCorner(polygons: readonly Polygon[]): Point {
  const corners = polygons.flat(2);
  return corners.find(({ lat, lon }) => !(Math.abs(lat) <= 90 && Math.abs(lon) <= 180)) ?? corners[0];
}
