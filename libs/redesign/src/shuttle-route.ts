import type { Addition, Design, Shuttle } from '#dispatch';
import { metresBetween } from '#geo';
import type { Route, Timetable } from '#schedule';
import { isNamed } from './bus-network.js';
import type { Problem, Station } from './problem.js';

type Surroundings = Pick<Problem, 'settings' | 'driving' | 'buses' | 'corridors'>;

const RAIL_REPLACEMENT_ROUTE_TYPE = 714;
const LINES_NEAR_STATION_METRES = 2000;

const largestFirst = <K>(counts: Iterable<[K, number]>): K[] => [...counts].sort((a, b) => b[1] - a[1]).map(([key]) => key);

/** The routes that the feeds mark as rail replacement, on whichever days, by how many of the stations they call near. */
function replacementRoutes({ driving: { timetable }, settings }: Surroundings, stations: readonly Station[]): Route[] {
  const marked = timetable.routes.filter(({ type }) => type === RAIL_REPLACEMENT_ROUTE_TYPE);
  const counts = marked.map((route): [Route, number] => {
    const calls = timetable.patternsOf(route.index).flatMap(({ stops }) => stops);
    const isServed = (station: Station): boolean =>
      calls.some((stop) => metresBetween(timetable.stops[stop], station) <= settings.limits.stationWalkMetres);
    return [route, stations.filter(isServed).length];
  });
  return largestFirst(counts.filter(([, served]) => served > 0));
}

/** Best first: rail replacement routes along the gap, then the lines that pass most of its stations. All are the largest operator's. */
function candidates(around: Surroundings): Route[] {
  const { buses, settings, corridors } = around;
  const stations = [...new Set(corridors.flatMap((corridor) => corridor.stations))];
  const [byOperator, byRoute] = [new Map<string, number>(), new Map<Route, number>()];
  for (const station of stations) {
    const closeness = new Map<Route, number>();
    for (const { item } of buses.nearby.within(station, LINES_NEAR_STATION_METRES)) {
      for (const [index, perHour] of item.departures) {
        const { route, operator } = buses.lines.get(index)!;
        byOperator.set(operator, (byOperator.get(operator) ?? 0) + perHour);
        if (!closeness.has(route))
          closeness.set(route, 1 / (1 + (metresBetween(item, station) / settings.limits.stationWalkMetres) ** 2));
      }
    }
    for (const [route, value] of closeness) byRoute.set(route, (byRoute.get(route) ?? 0) + value);
  }
  const operator = largestFirst(byOperator).at(0);
  return [...replacementRoutes(around, stations), ...largestFirst(byRoute)].filter(
    (route) => operator === undefined || buses.operatorOf(route.index) === operator,
  );
}

/** The route whose id shuttles carry, and whose operator runs them: the one in the settings, else the best candidate, else any. */
export function shuttleRouteOf(around: Surroundings): Route | undefined {
  const routes = around.driving.timetable.routes.filter(({ mode }) => mode === 'bus');
  const named = around.settings.bus.shuttleRoute;
  return named === undefined ? (candidates(around)[0] ?? routes[0]) : routes.find((route) => isNamed(route, named));
}

/** Whether it starts along its line and goes on from the terminal, which makes it that line's in more than name. */
function isPartWay(timetable: Timetable, { route, out }: Shuttle): boolean {
  return timetable.patternsOf(route).some(({ stops }) => {
    const shared = out.indexOf(stops[stops.length - 1]) + 1;
    return shared > 1 && shared < out.length && stops.slice(-shared).every((stop, i) => stop === out[i]);
  });
}

/**
 * Signs a shuttle as another line of its operator where the design extends the one that it borrows from, so that "take bus 12"
 * means one thing. A route that the settings name stands.
 */
export function withShuttlesSigned(around: Surroundings, design: Design): Design {
  const { buses, settings, driving } = around;
  const { timetable } = driving;
  if (settings.bus.shuttleRoute !== undefined) return design;
  const borrows = (addition: Addition): addition is Shuttle => addition.kind === 'shuttle' && !isPartWay(timetable, addition);
  const extended = new Set(design.additions.filter((addition) => !borrows(addition)).map(({ route }) => route));
  const additions = design.additions.map((addition) => {
    if (!borrows(addition) || !extended.has(addition.route)) return addition;
    const willDo = ({ index, feed }: Route): boolean =>
      !extended.has(index) &&
      buses.lines.get(index)?.touchable !== false &&
      feed === timetable.routes[addition.route].feed &&
      buses.operatorOf(index) === buses.operatorOf(addition.route);
    return { ...addition, signedAs: candidates(around).find(willDo)?.index };
  });
  return { ...design, additions };
}
