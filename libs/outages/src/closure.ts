import type { Closure, Outage, Period } from '#events';
import { InputError } from '#files';
import { lineKey, type Route, type Timetable, type Trip } from '#schedule';
import { outageId } from './identity.js';
import { leavesLineRunning, leftRunning } from './left-running.js';
import { findRailRoutes, getRailRoutes, getStation } from './lookup.js';
import { cutsOf, findWays, linksTouching } from './section.js';
import { idsOf } from './stations.js';
import { lineTitle, partTitle, sectionTitle, stationsTitle } from './titles.js';
import { trackOf } from './track.js';

/** Reads `ROUTE`, `ROUTE:STATION` or `ROUTE:FROM..TO`, each part an id or a name. A name stands for every route of its line. */
export function parseClosure(timetable: Timetable, text: string): Closure {
  const reading = splitRoute(timetable, text);
  const routes = getRailRoutes(timetable, reading.route);
  const [{ feed, id }] = routes;
  const idAlone = routes.length === 1 && getRailRoutes(timetable, id, feed).length === 1;
  const line = { feed, routeId: idAlone ? id : reading.route };
  if (reading.stations === undefined) return line;
  // A name may end in a full stop, so the last two dots of a row of them are the separator.
  const [from, to = from, ...rest] = reading.stations.split(/\.\.(?!\.)/).map((part) => part.trim());
  if (!from || !to || rest.length > 0)
    throw new InputError(`Cannot read "${text}". Write ROUTE, ROUTE:STATION or ROUTE:FROM..TO.`);
  const idOf = (station: string): string => getStation(timetable, routes, station).stops[0].id;
  return { ...line, fromStationId: idOf(from), toStationId: idOf(to) };
}

/** Ids can hold colons, so any colon may end the route. An exact id wins over a name, and a longer route over a shorter. */
function splitRoute(timetable: Timetable, text: string): { route: string; stations?: string } {
  const colons = [...text.matchAll(/:/g)].map(({ index }) => index).reverse();
  const readings = [
    { route: text.trim() },
    ...colons.map((colon) => ({ route: text.slice(0, colon).trim(), stations: text.slice(colon + 1) })),
  ];
  const known = readings.filter(({ route }) => findRailRoutes(timetable, route).length > 0);
  const isExact = ({ route }: { route: string }): boolean =>
    findRailRoutes(timetable, route).some(({ id }) => route.endsWith(id));
  return known.find(isExact) ?? known[0] ?? readings.find(({ route }) => !route.includes('..')) ?? readings[0];
}

/** The outage that an operator declares. Throws an InputError for a route, station or period that cannot be. */
export function outageFromClosure(timetable: Timetable, closure: Closure, period: Period): Outage {
  if ((period.end ?? Infinity) <= (period.start ?? -Infinity)) throw new InputError('A closure must end after it starts.');
  const { routes, ...extent } = extentOf(timetable, getRailRoutes(timetable, closure.routeId, closure.feed), closure);
  const { start, end } = period;
  const scope = { feed: routes[0].feed, routeIds: routes.map(({ id }) => id), ...extent };
  const outage = {
    ...scope,
    ...(leavesLineRunning(timetable, scope) && partOfLine(timetable, routes, scope.title)),
    periods: [{ ...(start !== undefined && { start }), ...(end !== undefined && { end }) }],
  };
  const reason = ['Declared by an operator.', ...leftRunning(timetable, [outage])].join(' ');
  return { id: outageId(outage), ...outage, alertIds: [], source: 'operator', reason };
}

/** Where the routes are one direction of their line, the outage says so, and riders are told of that direction alone. */
function partOfLine(timetable: Timetable, routes: readonly Route[], title: string): Pick<Outage, 'title' | 'directionId'> {
  const ofLine = timetable.trips.filter(({ pattern }) => lineKey(timetable.routes[pattern.route]) === lineKey(routes[0]));
  const isClosed = ({ pattern }: Trip): boolean => routes.some(({ index }) => index === pattern.route);
  const directionId = ofLine.find(isClosed)?.directionId;
  const isDirection = directionId !== undefined && ofLine.every((trip) => isClosed(trip) === (trip.directionId === directionId));
  return { title: title.replace(lineTitle(routes), () => partTitle(timetable, routes)), ...(isDirection && { directionId }) };
}

/** Of the routes named, those that never come to the closed stations are left out. */
function extentOf(
  timetable: Timetable,
  named: readonly Route[],
  closure: Closure,
): Pick<Outage, 'extent' | 'closedStations' | 'cuts' | 'title'> & { routes: readonly Route[] } {
  const track = trackOf(timetable, named);
  const ends = [closure.fromStationId, closure.toStationId].filter((id) => id !== undefined);
  if (ends.length === 0)
    return { routes: named, extent: 'line', closedStations: idsOf(track.stations), cuts: [], title: lineTitle(named) };
  const [from, to = from] = ends.map((id) => getStation(timetable, named, id));
  const section = [...new Set(findWays(track, from, to).flat())];
  if (section.length === 0)
    throw new InputError(`No track of ${lineTitle(named)} joins ${from.name} and ${to.name}. Close each part apart.`);
  const routes = named.filter(({ index }) =>
    timetable.patternsOf(index).some((pattern) => track.courseOf(pattern).some((station) => section.includes(station))),
  );
  const closedStations = idsOf(section);
  if (closure.passThrough) return { routes, extent: 'stations', closedStations, cuts: [], title: stationsTitle(routes, section) };
  const cuts = cutsOf(track, linksTouching(track, section));
  return { routes, extent: 'segment', closedStations, cuts, title: sectionTitle(routes, from, to) };
}
