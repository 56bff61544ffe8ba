import { operatorOf, signedAs, type Measure } from '#blocking';
import { metresBetween, type Point } from '#geo';
import type { Route, RouteIndex, Timetable } from '#schedule';
import { isNamed, type PlanningSettings } from '#settings';
import type { BusStops } from './bus-stops.js';
import { SITES } from './parameters.js';

const RAIL_REPLACEMENT_ROUTE_TYPE = 714;

const largestFirst = <K>(counts: Iterable<[K, number]>): K[] => [...counts].sort((a, b) => b[1] - a[1]).map(([key]) => key);

/** Chooses the routes whose ids shuttles carry, since GTFS-Realtime cannot add one. */
export class Signs {
  private readonly named?: Route;

  constructor(
    private readonly timetable: Timetable,
    private readonly settings: PlanningSettings,
    private readonly busStops: BusStops,
  ) {
    const name = settings.bus.shuttleRoute;
    this.named = name === undefined ? undefined : timetable.routes.find((route) => route.mode === 'bus' && isNamed(route, name));
  }

  /** A route for each operator that could run shuttles among these places, the one with most buses there first. */
  forOperatorsNear(places: readonly Point[]): Route[] {
    if (this.named) return [this.named];
    const { routes } = this.timetable;
    const traffic = new Map<string, number>();
    for (const { item } of places.flatMap((place) => this.busStops.nearby.within(place, SITES.furthestStopMetres))) {
      for (const [route, count] of item.departures) {
        traffic.set(operatorOf(routes[route]), (traffic.get(operatorOf(routes[route])) ?? 0) + count);
      }
    }
    const candidates = this.candidatesNear(places);
    const best = largestFirst(traffic).flatMap((operator) => candidates.find((route) => operatorOf(route) === operator) ?? []);
    return best.length > 0 ? best : [...candidates, ...routes.filter(({ mode }) => mode === 'bus')].slice(0, 1);
  }

  /** Gives each shuttle a route of its own where there are enough, so that "take bus 12" means one thing. */
  signed(measures: readonly Measure[]): Measure[] {
    if (this.named) return [...measures];
    const { routes, stops } = this.timetable;
    const keepsItsSign = ({ course, orders }: Measure): boolean =>
      course.kind === 'extension' || orders.some((order) => order.isStanding);
    const taken = new Set<RouteIndex>(measures.filter(keepsItsSign).map(({ course }) => course.route));
    return measures.map((measure) => {
      if (keepsItsSign(measure)) return measure;
      const operator = operatorOf(routes[measure.course.route]);
      const candidates = this.candidatesNear(measure.course.ways[0].stops.map((stop) => stops[stop]));
      const free = [...candidates, ...routes].find(
        (route) => route.mode === 'bus' && operatorOf(route) === operator && !taken.has(route.index) && !this.isProtected(route),
      );
      const route = free?.index ?? measure.course.route;
      taken.add(route);
      return signedAs(measure, route);
    });
  }

  private isProtected(route: Route): boolean {
    return this.settings.limits.protectedRoutes.some((name) => isNamed(route, name));
  }

  /** Best first: the rail replacement routes that call near most of the places, on whichever days; then the lines that do. */
  private candidatesNear(places: readonly Point[]): Route[] {
    const { timetable } = this;
    const walk = this.settings.limits.stationWalkMetres;
    const marked = timetable.routes
      .filter(({ type }) => type === RAIL_REPLACEMENT_ROUTE_TYPE)
      .map((route): [Route, number] => {
        const calls = timetable.patternsOf(route.index).flatMap(({ stops }) => stops);
        return [
          route,
          places.filter((place) => calls.some((stop) => metresBetween(timetable.stops[stop], place) <= walk)).length,
        ];
      });
    const closeness = new Map<Route, number>();
    for (const place of places) {
      const seen = new Set<RouteIndex>();
      for (const { item, metres } of this.busStops.nearby.within(place, SITES.furthestStopMetres)) {
        for (const index of item.departures.keys()) {
          const route = timetable.routes[index];
          if (!seen.has(index)) closeness.set(route, (closeness.get(route) ?? 0) + 1 / (1 + (metres / walk) ** 2));
          seen.add(index);
        }
      }
    }
    return [...largestFirst(marked.filter(([, served]) => served > 0)), ...largestFirst(closeness)];
  }
}
