import polyline from '@mapbox/polyline';
import type { Feature, MultiLineString, Point as PointGeometry, Polygon } from 'geojson';
import type { TrackedOutage } from '#events';
import type { BusLine, NetworkMap, PlanView, RailLine, TileView } from '../../src/views.js';
import { isSameLine } from '../lines.js';
import type { Selection } from '../state.js';
import { colourOf, type Scale } from './scales.js';

interface Place {
  readonly lat: number;
  readonly lon: number;
}

export type Shape = Feature<PointGeometry | MultiLineString | Polygon, Record<string, string>>;

const METRES_PER_DEGREE = 111_195;

/** A feature carries what a click on it selects. MapLibre keeps only flat properties, hence the JSON. */
function shape(geometry: Shape['geometry'], selects: Selection, properties: Record<string, string> = {}): Shape {
  return { type: 'Feature', geometry, properties: { ...properties, selects: JSON.stringify(selects) } };
}

function point({ lat, lon }: Place): PointGeometry {
  return { type: 'Point', coordinates: [lon, lat] };
}

function paths(encoded: readonly string[]): MultiLineString {
  return { type: 'MultiLineString', coordinates: encoded.map((path) => polyline.decode(path).map(([lat, lon]) => [lon, lat])) };
}

function lineShape({ feed, routeId }: BusLine | RailLine, encoded: readonly string[], role: string): Shape {
  return shape(paths(encoded), { kind: 'line', feed, routeId }, { role });
}

export function outagesOn(line: RailLine, outages: readonly TrackedOutage[]): TrackedOutage[] {
  return outages.filter(({ feed, routeIds }) => feed === line.feed && routeIds.includes(line.routeId));
}

/** Closures that are weeks away stay off the map, unless the plan answers them. */
export function outagesToDraw(outages: readonly TrackedOutage[], plan: PlanView | undefined): TrackedOutage[] {
  const known = outages.filter(({ extent }) => extent !== 'unknown');
  return known.filter(({ id, status }) => status === 'active' || plan?.outageIds.includes(id));
}

export function tileShapes(tiles: readonly TileView[], tileMetres: number, scale: Scale): Shape[] {
  // The grid is square at its middle. Each tile's own latitude would open seams between them.
  const middle = tiles.reduce((sum, { lat }) => sum + lat, 0) / tiles.length;
  const north = tileMetres / 2 / METRES_PER_DEGREE;
  const east = north / Math.cos((middle * Math.PI) / 180);
  return tiles.map((tile) => {
    const { lat, lon } = tile;
    const ring = [-1, 1, 1, -1, -1].map((side, corner) => [
      lon + side * east,
      lat + (corner === 2 || corner === 3 ? north : -north),
    ]);
    return shape({ type: 'Polygon', coordinates: [ring] }, { kind: 'tile', lat, lon }, { colour: colourOf(tile, scale) });
  });
}

export function busShapes({ buses }: NetworkMap): Shape[] {
  return buses.map((line) => lineShape(line, line.paths, 'bus'));
}

function isCut({ stations }: RailLine, { from, to }: RailLine['tracks'][number], { extent, cuts }: TrackedOutage): boolean {
  if (extent !== 'segment') return extent === 'line';
  const ends = stations.filter(({ id }) => id === from || id === to);
  return cuts.some((cut) => ends.every(({ ids }) => ids.some((id) => cut.includes(id))));
}

/** Tracks and stations, open and closed. */
export function railShapes({ rail }: NetworkMap, outages: readonly TrackedOutage[]): Shape[] {
  return rail.flatMap((line) => {
    const closures = outagesOn(line, outages);
    const tracks = (closed: boolean): string[] =>
      line.tracks.filter((track) => closures.some((outage) => isCut(line, track, outage)) === closed).map(({ path }) => path);
    const stations = line.stations.map((station) => {
      const isClosed = closures.some(({ closedStations }) => station.ids.some((id) => closedStations.includes(id)));
      const properties = { role: isClosed ? 'closed-station' : 'station', name: station.name };
      return shape(point(station), { kind: 'station', feed: line.feed, id: station.id }, properties);
    });
    return [lineShape(line, tracks(false), 'track'), lineShape(line, tracks(true), 'closed-track'), ...stations];
  });
}

/** New service, the lines that the plan changes, and the stops that stand in for the closed stations. */
export function planShapes({ buses }: NetworkMap, { measures, lines, stations }: PlanView): Shape[] {
  const changed = buses.flatMap((line) => {
    if (measures.some(({ kind, route }) => kind === 'extension' && isSameLine(route, line)))
      return lineShape(line, line.paths, 'extended');
    return lines.some(({ route }) => isSameLine(route, line)) ? lineShape(line, line.paths, 'lending') : [];
  });
  const added = measures.flatMap(({ id, kind, route, paths: encoded, stops }) => {
    // An extension is named where it leaves its line; a shuttle, between two stations, where there is room.
    const [first, second = first] = stops;
    const named = kind === 'extension' ? first : { lat: (first.lat + second.lat) / 2, lon: (first.lon + second.lon) / 2 };
    return [
      shape(paths(encoded), { kind: 'measure', id }, { role: 'measure' }),
      shape(point(named), { kind: 'measure', id }, { role: 'measure-name', name: kind === 'shuttle' ? 'Shuttle' : route.name }),
    ];
  });
  const stops = stations.flatMap(({ station: { feed, id }, stop }) =>
    stop ? shape(point(stop), { kind: 'station', feed, id }, { role: 'stop' }) : [],
  );
  return [...changed, ...added, ...stops];
}

export function positionsOf({ geometry }: Shape): number[][] {
  return geometry.type === 'Point' ? [geometry.coordinates] : geometry.coordinates.flat();
}
