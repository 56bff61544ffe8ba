import polyline from '@mapbox/polyline';
import type { Feature, MultiLineString, Point as PointGeometry, Polygon } from 'geojson';
import type { TrackedOutage } from '#events';
import { metresBetween, moved, type Point as Place } from '#geo';
import type { BusLine, BusView, NetworkMap, PlanView, RailLine, TileView } from '../../src/views.js';
import { closes, isOnLine, isSameLine } from '../lines.js';
import type { Proposal } from '../proposals.js';
import type { Selection } from '../state.js';
import { colourOf, type Scale } from './scales.js';

export type Shape = Feature<PointGeometry | MultiLineString | Polygon, Record<string, string>>;

/** Tiles overlap by a hair, or rounding would show seams between them. */
const OVERLAP = 1.008;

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

/** Closures that are weeks away stay off the map, unless the plan answers them. */
export function outagesToDraw(outages: readonly TrackedOutage[], plan: PlanView | undefined): TrackedOutage[] {
  const known = outages.filter(({ extent }) => extent !== 'unknown');
  return known.filter(({ id, status }) => status === 'active' || plan?.outageIds.includes(id));
}

export function tileShapes(tiles: readonly TileView[], tileMetres: number, scale: Scale): Shape[] {
  const half = (OVERLAP * tileMetres) / 2;
  return tiles.map((tile) => {
    const { lat, lon } = tile;
    const [low, high] = [moved(tile, -half, -half), moved(tile, half, half)];
    const ring = [
      [low.lon, low.lat],
      [high.lon, low.lat],
      [high.lon, high.lat],
      [low.lon, high.lat],
      [low.lon, low.lat],
    ];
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

/** Tracks and stations, open and closed. A station that several lines share is drawn once, closed if it is on any of them. */
export function railShapes({ rail }: NetworkMap, outages: readonly TrackedOutage[]): Shape[] {
  const stations = new Map<string, Shape>();
  const tracks = rail.flatMap((line) => {
    const closures = outages.filter((outage) => isOnLine(outage, line));
    for (const station of line.stations) {
      const key = `${line.feed}:${station.id}`;
      const isClosed = closures.some((outage) => closes(outage, station));
      if (!isClosed && stations.has(key)) continue;
      const properties = { role: isClosed ? 'closed-station' : 'station', name: station.name };
      stations.set(key, shape(point(station), { kind: 'station', feed: line.feed, id: station.id }, properties));
    }
    const pathsOf = (closed: boolean): string[] =>
      line.tracks.filter((track) => closures.some((outage) => isCut(line, track, outage)) === closed).map(({ path }) => path);
    return [lineShape(line, pathsOf(false), 'track'), lineShape(line, pathsOf(true), 'closed-track')];
  });
  return [...tracks, ...stations.values()];
}

/** What proposals would close, in a style of its own: nothing of it is published. */
function proposedShapes(map: NetworkMap, proposals: readonly Proposal[]): Shape[] {
  return railShapes(
    map,
    proposals.map((outage) => ({ ...outage, ...outage.proposed })),
  )
    .filter(({ properties }) => properties.role.startsWith('closed-'))
    .map((shape) => ({
      ...shape,
      properties: { ...shape.properties, role: shape.properties.role.replace('closed', 'proposed') },
    }));
}

/** A station that is proposed to close is drawn once, as that. */
export function withProposals(rail: readonly Shape[], map: NetworkMap, proposals: readonly Proposal[]): Shape[] {
  const proposed = proposals.length > 0 ? proposedShapes(map, proposals) : [];
  const marked = new Set(proposed.map(({ properties }) => properties.selects));
  return [...rail.filter(({ properties }) => properties.role !== 'station' || !marked.has(properties.selects)), ...proposed];
}

function roleOf(line: BusLine, { measures, lines }: PlanView): string | undefined {
  if (measures.some(({ kind, route }) => kind === 'extension' && isSameLine(route, line))) return 'extended';
  const report = lines.find(({ route }) => isSameLine(route, line));
  return report && (report.headwayAfterMinutes > report.headwayBeforeMinutes ? 'lending' : 'extended');
}

/** Where a name has room: the point of the way that is furthest from the closed stations and their names. */
function clearestPoint([way = '']: readonly string[], stations: PlanView['stations']): Place | undefined {
  const corners = polyline.decode(way);
  const points = corners
    .slice(1)
    .map(([lat, lon], index) => ({ lat: (lat + corners[index][0]) / 2, lon: (lon + corners[index][1]) / 2 }));
  const room = (place: Place): number => Math.min(...stations.map(({ station }) => metresBetween(place, station)));
  return points.sort((a, b) => room(b) - room(a)).at(0);
}

/** New service, the lines that the plan changes, and the stops that stand in for the closed stations. */
export function planShapes({ buses }: NetworkMap, plan: PlanView): Shape[] {
  const { measures, stations } = plan;
  const changed = buses.flatMap((line) => {
    const role = roleOf(line, plan);
    return role ? lineShape(line, line.paths, role) : [];
  });
  const added = measures.flatMap(({ id, kind, route, paths: encoded, stops }) => [
    shape(paths(encoded), { kind: 'measure', id }, { role: 'measure' }),
    shape(
      point(clearestPoint(encoded, stations) ?? stops[0]),
      { kind: 'measure', id },
      { role: 'measure-name', name: kind === 'shuttle' ? `Shuttle ${route.name}` : route.name },
    ),
  ]);
  const stops = stations.flatMap(({ station: { feed, id }, stop }) =>
    stop ? shape(point(stop), { kind: 'station', feed, id }, { role: 'stop' }) : [],
  );
  return [...changed, ...added, ...stops];
}

export function vehicleShapes(buses: readonly BusView[]): Shape[] {
  return buses.map((bus) =>
    shape(point(bus), { kind: 'bus', id: bus.bus }, { role: bus.isAstray ? 'astray' : 'vehicle', name: bus.vehicle }),
  );
}

export function positionsOf({ geometry }: Shape): number[][] {
  return geometry.type === 'Point' ? [geometry.coordinates] : geometry.coordinates.flat();
}
