import { entryOf } from '#collections';
import { plainName, type Route, type RouteIndex, type StopIndex, type Timetable, type Trip } from '#schedule';

export type Direction = 0 | 1 | undefined;

/** Where the rail trips of a timetable call. */
export interface RailIndex {
  /** By platform and by parent station. */
  readonly routesAt: ReadonlyMap<StopIndex, ReadonlySet<Route>>;
  readonly platformsOf: ReadonlyMap<RouteIndex, ReadonlyMap<Direction, ReadonlySet<StopIndex>>>;
  readonly tripsOf: ReadonlyMap<RouteIndex, readonly Trip[]>;
  /** Of every mode, by the plain form of each name and id. */
  readonly routesCalled: ReadonlyMap<string, readonly Route[]>;
  /** Of every mode. */
  readonly agencyIds: ReadonlySet<string>;
}

const indexes = new WeakMap<Timetable, RailIndex>();

export function railIndexOf(timetable: Timetable): RailIndex {
  return entryOf(indexes, timetable, () => buildIndex(timetable));
}

function buildIndex(timetable: Timetable): RailIndex {
  const routesAt = new Map<StopIndex, Set<Route>>();
  const platformsOf = new Map<RouteIndex, Map<Direction, Set<StopIndex>>>();
  const tripsOf = new Map<RouteIndex, Trip[]>();
  for (const trip of timetable.trips) {
    const route = timetable.routes[trip.pattern.route];
    if (route.mode !== 'rail') continue;
    entryOf(tripsOf, route.index, (): Trip[] => []).push(trip);
    const directions = entryOf(platformsOf, route.index, () => new Map<Direction, Set<StopIndex>>());
    const platforms = entryOf(directions, trip.directionId, () => new Set<StopIndex>());
    for (const stop of trip.pattern.stops) {
      if (platforms.has(stop)) continue;
      platforms.add(stop);
      for (const place of [stop, timetable.stops[stop].station]) entryOf(routesAt, place, () => new Set<Route>()).add(route);
    }
  }
  const routesCalled = new Map<string, Route[]>();
  for (const route of timetable.routes) {
    for (const name of new Set([route.id, route.name, route.longName].map(plainName)))
      if (name) entryOf(routesCalled, name, (): Route[] => []).push(route);
  }
  return { routesAt, platformsOf, tripsOf, routesCalled, agencyIds: new Set(timetable.routes.map(({ agencyId }) => agencyId)) };
}
