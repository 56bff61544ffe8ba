import type { Closure, Outage, Period } from '#events';
import { InputError } from '#files';
import type { Route, Timetable } from '#schedule';
import { outageId } from './identity.js';
import { findRailRoutes, getRailRoute, getStation } from './lookup.js';
import { cutsOf, findWays, linksTouching } from './section.js';
import { idsOf } from './stations.js';
import { lineTitle, sectionTitle, stationsTitle } from './titles.js';
import { trackOf } from './track.js';

/** Reads `ROUTE`, `ROUTE:STATION` or `ROUTE:FROM..TO`, each part an id or a name. */
export function parseClosure(timetable: Timetable, text: string): Closure {
  const reading = splitRoute(timetable, text);
  const route = getRailRoute(timetable, reading.route);
  if (reading.stations === undefined) return { feed: route.feed, routeId: route.id };
  // A name may end in a full stop, so the last two dots of a row of them are the separator.
  const [from, to = from, ...rest] = reading.stations.split(/\.\.(?!\.)/).map((part) => part.trim());
  if (!from || !to || rest.length > 0)
    throw new InputError(`Cannot read "${text}". Write ROUTE, ROUTE:STATION or ROUTE:FROM..TO.`);
  const idOf = (station: string): string => getStation(timetable, route, station).stops[0].id;
  return { feed: route.feed, routeId: route.id, fromStationId: idOf(from), toStationId: idOf(to) };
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
  const route = getRailRoute(timetable, closure.routeId, closure.feed);
  const { start, end } = period;
  const outage = {
    feed: route.feed,
    routeIds: [route.id],
    ...extentOf(timetable, route, closure),
    periods: [{ ...(start !== undefined && { start }), ...(end !== undefined && { end }) }],
  };
  return { id: outageId(outage), ...outage, alertIds: [], source: 'operator', reason: 'Declared by an operator.' };
}

function extentOf(
  timetable: Timetable,
  route: Route,
  closure: Closure,
): Pick<Outage, 'extent' | 'closedStations' | 'cuts' | 'title'> {
  const track = trackOf(timetable, [route]);
  const named = [closure.fromStationId, closure.toStationId].filter((id) => id !== undefined);
  if (named.length === 0) return { extent: 'line', closedStations: idsOf(track.stations), cuts: [], title: lineTitle([route]) };
  const [from, to = from] = named.map((id) => getStation(timetable, route, id));
  const section = [...new Set(findWays(track, from, to).flat())];
  if (section.length === 0)
    throw new InputError(`No track of ${lineTitle([route])} joins ${from.name} and ${to.name}. Close each part apart.`);
  const closedStations = idsOf(section);
  if (closure.passThrough) return { extent: 'stations', closedStations, cuts: [], title: stationsTitle([route], section) };
  const cuts = cutsOf(track, linksTouching(track, section));
  return { extent: 'segment', closedStations, cuts, title: sectionTitle([route], from, to) };
}
