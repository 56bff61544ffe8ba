import { InputError } from '#files';
import { lineKey, type Route, type Timetable } from '#schedule';
import { railRoutes } from './rail-lines.js';
import { plainName, type Station } from './stations.js';
import { suggestionsFor } from './suggestions.js';
import { lineTitle } from './titles.js';
import { trackOf } from './track.js';

function withName(id: string, name: string): string {
  return name === id ? id : `${id} (${name})`;
}

function routeList(timetable: Timetable, routes: readonly Route[]): string {
  const prefix = (route: Route): string => (timetable.feeds.length > 1 ? `${route.feed}/` : '');
  return routes.map((route) => `\n  ${withName(prefix(route) + route.id, route.name)}`).join('');
}

function stationList(stations: readonly Station[]): string {
  return stations.map((station) => `\n  ${withName(station.stops[0].id, station.name)}`).join('');
}

function sameName(a: string, b: string): boolean {
  return plainName(a) !== '' && plainName(a) === plainName(b);
}

const routeNames = ({ id, name, longName }: Route): string[] => [id, name, longName];
const stationNames = (station: Station): string[] => [station, ...station.stops].map(({ name }) => name);

/** The rail routes with this id, or `FEED/ID`; failing that, with this name. An id that is also its route's name counts as the name. */
export function findRailRoutes(timetable: Timetable, text: string): Route[] {
  const routes = railRoutes(timetable);
  const lines = routes.filter(({ id, name }) => id === text && name === text).map(lineKey);
  const tests: ((route: Route) => boolean)[] = [
    (route) => route.id === text || `${route.feed}/${route.id}` === text || lines.includes(lineKey(route)),
    (route) => route.name === text,
    (route) => routeNames(route).some((name) => sameName(name, text)),
  ];
  return tests.map((test) => routes.filter(test)).find((found) => found.length > 0) ?? [];
}

/** One route by its id, or all the routes of one line by their name. */
export function getRailRoutes(timetable: Timetable, text: string, feed?: string): Route[] {
  const found = findRailRoutes(timetable, text).filter((route) => feed === undefined || route.feed === feed);
  const lines = new Set(found.map(lineKey));
  if (lines.size === 1) return found;
  if (lines.size > 1) throw new InputError(`"${text}" fits several rail routes. Name one of:${routeList(timetable, found)}`);
  const routes = railRoutes(timetable);
  if (routes.length === 0) throw new InputError(`Cannot close "${text}": the timetable has no rail route with trips.`);
  const other = timetable.routes.find((route) => route.id === text && route.mode !== 'rail');
  if (other) {
    const cause = `Route "${text}" is not a rail route (its route_type is ${other.type})`;
    throw new InputError(`${cause}. The rail routes are:${routeList(timetable, routes)}`);
  }
  const likely = suggestionsFor(text, routes, routeNames);
  const hint =
    likely.length > 0 ? didYouMean(likely, routeList(timetable, likely)) : `The rail routes are:${routeList(timetable, routes)}`;
  throw new InputError(`No rail route is called "${text}". ${hint}`);
}

/** By the id of the station or of one of its platforms; failing that, by name. */
export function getStation(timetable: Timetable, routes: readonly Route[], text: string): Station {
  const track = trackOf(timetable, routes);
  const stop = timetable.findStop(routes[0].feed, text);
  const byId = stop && track.findStation(stop.index);
  if (byId) return byId;
  const named = track.stations.filter((station) => stationNames(station).some((name) => sameName(name, text)));
  if (named.length === 1) return named[0];
  const line = lineTitle(routes);
  if (named.length > 1) throw new InputError(`${line} has several stations called "${text}". Use an id:${stationList(named)}`);
  const likely = suggestionsFor(text, track.stations, stationNames);
  const hint = likely.length > 0 ? didYouMean(likely, stationList(likely)) : `Its stations are:${stationList(track.stations)}`;
  throw new InputError(`${line} has no station "${text}". ${hint}`);
}

function didYouMean(likely: readonly { readonly name: string }[], list: string): string {
  return `Did you mean ${likely.length === 1 ? `"${likely[0].name}"` : 'one of these'}?${list}`;
}
