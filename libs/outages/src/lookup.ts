import { InputError } from '#files';
import type { Route, Timetable } from '#schedule';
import { railRoutes } from './rail-lines.js';
import { plainName, type Station } from './stations.js';
import { lineTitle } from './titles.js';
import { trackOf } from './track.js';

function withName(id: string, name: string): string {
  return name === id ? id : `${id} (${name})`;
}

export function routeList(timetable: Timetable, routes: readonly Route[]): string {
  const prefix = (route: Route): string => (timetable.feeds.length > 1 ? `${route.feed}/` : '');
  return routes.map((route) => `\n  ${withName(prefix(route) + route.id, route.name)}`).join('');
}

function stationList(stations: readonly Station[]): string {
  return stations.map((station) => `\n  ${withName(station.stops[0].id, station.name)}`).join('');
}

function sameName(a: string, b: string): boolean {
  return plainName(a) !== '' && plainName(a) === plainName(b);
}

/** The rail routes with this id, or `FEED/ID`; failing that, with this name. */
export function findRailRoutes(timetable: Timetable, text: string): Route[] {
  const routes = railRoutes(timetable);
  const tests: ((route: Route) => boolean)[] = [
    (route) => route.id === text || `${route.feed}/${route.id}` === text,
    (route) => route.name === text,
    (route) => [route.id, route.name, route.longName].some((name) => sameName(name, text)),
  ];
  return tests.map((test) => routes.filter(test)).find((found) => found.length > 0) ?? [];
}

export function getRailRoute(timetable: Timetable, text: string, feed?: string): Route {
  const found = findRailRoutes(timetable, text).filter((route) => feed === undefined || route.feed === feed);
  if (found.length === 1) return found[0];
  if (found.length > 1) throw new InputError(`"${text}" fits several rail routes. Name one of:${routeList(timetable, found)}`);
  const routes = railRoutes(timetable);
  if (routes.length === 0) throw new InputError(`Cannot close "${text}": the timetable has no rail route with trips.`);
  const other = timetable.routes.find((route) => route.id === text && route.mode !== 'rail');
  const cause = other
    ? `Route "${text}" is not a rail route (its route_type is ${other.type})`
    : `No rail route is called "${text}"`;
  throw new InputError(`${cause}. The rail routes are:${routeList(timetable, routes)}`);
}

/** By the id of the station or of one of its platforms; failing that, by name. */
export function getStation(timetable: Timetable, route: Route, text: string): Station {
  const track = trackOf(timetable, [route]);
  const stop = timetable.findStop(route.feed, text);
  const byId = stop && track.findStation(stop.index);
  if (byId) return byId;
  const named = track.stations.filter((station) => [station, ...station.stops].some(({ name }) => sameName(name, text)));
  if (named.length === 1) return named[0];
  const line = lineTitle([route]);
  if (named.length > 1) throw new InputError(`${line} has several stations called "${text}". Use an id:${stationList(named)}`);
  throw new InputError(`${line} has no station "${text}". Its stations are:${stationList(track.stations)}`);
}
