import polyline from '@mapbox/polyline';
import { metresBetween, pathMetres, type Point } from '#geo';
import { railLines, type RailStation } from '#outages';
import type { Pattern, Route, Stop, Timetable, Trip } from '#schedule';
import type { BusLine, NetworkMap, RailLine } from './views.js';

/** Points of a path that lie closer together than this are dropped: a city's shapes run to millions. */
const DETAIL_METRES = 30;
/** A shape that passes further than this from a station does not show the track there. */
const OFF_SHAPE_METRES = 250;
/** A way this much longer than the straight line goes round the other side of a loop. */
const LONGEST_DETOUR = 3;

/** One way of running a line. */
interface Variant {
  readonly stops: readonly Stop[];
  readonly trip: Trip;
  runs: number;
}

function encode(path: readonly Point[]): string {
  const kept = [path[0]];
  for (const point of path.slice(1, -1)) if (metresBetween(kept[kept.length - 1], point) >= DETAIL_METRES) kept.push(point);
  return polyline.encode([...kept, path[path.length - 1]].map(({ lat, lon }) => [lat, lon]));
}

function namesOf({ feed, id, name, longName }: Route): Omit<BusLine, 'paths'> {
  return { feed, routeId: id, name, longName };
}

/** The commonest first. */
function variantsByRoute(timetable: Timetable): Variant[][] {
  const byPattern = new Map<Pattern, Variant>();
  const byRoute = timetable.routes.map((): Variant[] => []);
  for (const trip of timetable.trips) {
    let variant = byPattern.get(trip.pattern);
    if (!variant) {
      variant = { stops: trip.pattern.stops.map((stop) => timetable.stops[stop]), trip, runs: 0 };
      byPattern.set(trip.pattern, variant);
      byRoute[trip.pattern.route].push(variant);
    }
    variant.runs += trip.startTimes.length;
  }
  return byRoute.map((variants) => variants.sort((a, b) => b.runs - a.runs));
}

function shapeOf(timetable: Timetable, { trip }: Variant): Point[] | undefined {
  const shape = trip.shapeId === undefined ? undefined : timetable.findShape(trip.feed, trip.shapeId);
  return shape && shape.length > 1 ? shape : undefined;
}

function nearestPosition(shape: readonly Point[], station: Point): number | undefined {
  let [nearest, least]: [number | undefined, number] = [undefined, OFF_SHAPE_METRES];
  for (const [position, point] of shape.entries()) {
    const metres = metresBetween(point, station);
    if (metres < least) [nearest, least] = [position, metres];
  }
  return nearest;
}

/** Along the first shape that leads plainly from one station to the other, and straight where none does. */
function trackBetween(from: Point, to: Point, shapes: readonly Point[][]): Point[] {
  for (const shape of shapes) {
    const [first, last] = [nearestPosition(shape, from), nearestPosition(shape, to)];
    if (first === undefined || last === undefined) continue;
    const between = first < last ? shape.slice(first + 1, last) : shape.slice(last + 1, first).reverse();
    if (pathMetres([from, ...between, to]) <= LONGEST_DETOUR * metresBetween(from, to)) return [from, ...between, to];
  }
  return [from, to];
}

function railLineOf(
  timetable: Timetable,
  route: Route,
  stations: readonly RailStation[],
  variants: readonly Variant[],
): RailLine {
  const shapes = variants.map((variant) => shapeOf(timetable, variant)).filter((shape) => shape !== undefined);
  const tracks = stations.flatMap((from, position) =>
    stations
      .slice(position + 1)
      .filter(({ id }) => from.neighbours.includes(id))
      .map((to) => ({ from: from.id, to: to.id, path: encode(trackBetween(from, to, shapes)) })),
  );
  return {
    ...namesOf(route),
    stations: stations.map(({ id, ids, name, lat, lon }) => ({ id, ids: [...ids], name, lat, lon })),
    tracks,
  };
}

/** Draws the commonest variant, and each other that reaches a stop of a new name: the way back adds nothing to a map. */
function busLineOf(timetable: Timetable, route: Route, variants: readonly Variant[]): BusLine {
  const reached = new Set<string>();
  const paths: string[] = [];
  for (const variant of variants) {
    if (variant.stops.every(({ name }) => reached.has(name))) continue;
    for (const { name } of variant.stops) reached.add(name);
    paths.push(encode(shapeOf(timetable, variant) ?? variant.stops));
  }
  return { ...namesOf(route), paths };
}

/** The lines to draw and the stations to pick from, in the order of their names. */
export function networkMapOf(timetable: Timetable): NetworkMap {
  const variants = variantsByRoute(timetable);
  const rail = railLines(timetable).map(({ route, stations }) => railLineOf(timetable, route, stations, variants[route.index]));
  const buses = timetable.routes
    .filter(({ mode, index }) => mode === 'bus' && variants[index].length > 0)
    .map((route) => busLineOf(timetable, route, variants[route.index]));
  const collator = new Intl.Collator('en', { numeric: true });
  const byName = (a: { name: string }, b: { name: string }): number => collator.compare(a.name, b.name);
  return { rail: rail.sort(byName), buses: buses.sort(byName) };
}
