import type { Plan } from '#events';
import { moved } from '#geo';

/** Anticlockwise and closed, as RFC 7946 asks. */
const CORNERS = [
  [-0.5, -0.5],
  [0.5, -0.5],
  [0.5, 0.5],
  [-0.5, 0.5],
  [-0.5, -0.5],
];

export function tilesGeoJson({ tiles, tileMetres }: Plan): string {
  const features = tiles.map((tile) => {
    const corners = CORNERS.map(([east, north]) => moved(tile, east * tileMetres, north * tileMetres));
    const ring = corners.map(({ lat, lon }) => [lon, lat].map((degrees) => Number(degrees.toFixed(6))));
    return { type: 'Feature', geometry: { type: 'Polygon', coordinates: [ring] }, properties: tile };
  });
  return `${JSON.stringify({ type: 'FeatureCollection', version: 1, features })}\n`;
}
