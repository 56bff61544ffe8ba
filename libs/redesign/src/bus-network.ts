import type { Line } from '#accessibility';
import { durationOf, firstStop, lastStop, meetsTerminal, operatorOf, type Driving } from '#dispatch';
import { PointIndex, type Point } from '#geo';
import type { Route, RouteIndex, Stop, StopIndex, Timetable } from '#schedule';
import type { PlanningSettings } from '#settings';
import { groupBy } from '#values';
import { isFrequent, perHourOf, regularityOf, type BusService } from './bus-service.js';

export interface Terminal extends Point {
  readonly line: BusLine;
  readonly stop: StopIndex;
  /** Busiest first. */
  readonly arriving: readonly BusService[];
  readonly leaving: readonly BusService[];
  /** 1 where its trips come and go at even headways, and less where they bunch. */
  readonly regularity: number;
}

export interface BusLine {
  readonly route: Route;
  /** Whose buses run it; one name for all where operators may share buses. */
  readonly operator: string;
  readonly services: readonly BusService[];
  /** Its rows of the headway graph, as the disrupted scenario holds them. */
  readonly lines: readonly Line[];
  /** Busiest first. None for a line that may not be touched. */
  readonly terminals: Terminal[];
  readonly touchable: boolean;
  /** Whether it may run less often. A line that leaves the study area may not, since nobody would see what its riders lose. */
  readonly mayLend: boolean;
}

export interface BusStop extends Point {
  readonly stop: Stop;
  /** Departures an hour, by line. */
  readonly departures: ReadonlyMap<RouteIndex, number>;
  readonly perHour: number;
  /** The way that its buses go, as a unit vector east and north; shorter where they go both ways. */
  readonly heading: readonly [number, number];
}

/** A terminal with fewer trips an hour in either direction is not worth extending. */
const FEWEST_TRIPS_AT_TERMINAL = 0.6;

/** The share of a lending line's stops that must be in the study area. */
const LENDER_IN_AREA = 0.9;

export function directionBetween(from: Point, to: Point): [east: number, north: number] {
  const [east, north] = [(to.lon - from.lon) * Math.cos((from.lat * Math.PI) / 180), to.lat - from.lat];
  const length = Math.hypot(east, north) || 1;
  return [east / length, north / length];
}

/** Settings name a route by its id, by `feed/id` as a closure does, or by `feed:id`. */
export const isNamed = ({ feed, id }: Route, name: string): boolean => [id, `${feed}/${id}`, `${feed}:${id}`].includes(name);

/** Some feeds have buses call at a station itself. A new trip may not, and a plan that held one could not be published. */
function callsOnlyAtStops(timetable: Timetable, route: RouteIndex): boolean {
  return timetable.patternsOf(route).every(({ stops }) => stops.every((stop) => timetable.stops[stop].boardable));
}

function terminalsOf(driving: Driving, line: BusLine): Terminal[] {
  const busiest = line.services.toSorted((a, b) => b.perHour - a.perHour);
  const terminals: Terminal[] = [];
  for (const service of busiest) {
    if (terminals.some(({ arriving }) => arriving.includes(service))) continue;
    const stop = lastStop(service);
    const [arriving, leaving] = (['out', 'back'] as const).map((way) =>
      busiest.filter((other) => meetsTerminal(driving, other, stop, way)),
    );
    const { lat, lon } = driving.timetable.stops[stop];
    const arrivals = arriving.flatMap((other) => other.starts.map((start) => start + durationOf(other)));
    const regularity = (regularityOf(arrivals) + regularityOf(leaving.flatMap(({ starts }) => starts))) / 2;
    if (Math.min(perHourOf(arriving), perHourOf(leaving)) >= FEWEST_TRIPS_AT_TERMINAL)
      terminals.push({ line, stop, lat, lon, arriving, leaving, regularity });
  }
  return terminals.sort((a, b) => perHourOf(b.arriving) - perHourOf(a.arriving));
}

function busStopsOf(stops: readonly Stop[], services: readonly BusService[]): BusStop[] {
  const found = new Map<StopIndex, { departures: Map<RouteIndex, number>; calls: number; east: number; north: number }>();
  for (const { pattern, perHour } of services) {
    const last = pattern.stops.length - 1;
    pattern.stops.forEach((stop, i) => {
      if (!pattern.canBoard[i] && !pattern.canAlight[i]) return;
      const entry = found.get(stop) ?? { departures: new Map<RouteIndex, number>(), calls: 0, east: 0, north: 0 };
      const [east, north] = directionBetween(
        stops[pattern.stops[Math.max(0, i - 1)]],
        stops[pattern.stops[Math.min(last, i + 1)]],
      );
      if (i < last && pattern.canBoard[i])
        entry.departures.set(pattern.route, (entry.departures.get(pattern.route) ?? 0) + perHour);
      found.set(stop, {
        ...entry,
        calls: entry.calls + perHour,
        east: entry.east + east * perHour,
        north: entry.north + north * perHour,
      });
    });
  }
  return [...found]
    .filter(([index]) => stops[index].boardable)
    .map(([index, { departures, calls, east, north }]) => ({
      stop: stops[index],
      lat: stops[index].lat,
      lon: stops[index].lon,
      departures,
      perHour: [...departures.values()].reduce((a, b) => a + b, 0),
      heading: [east / calls, north / calls],
    }));
}

/** The bus lines and stops of the peak. */
export class BusNetwork {
  readonly lines: ReadonlyMap<RouteIndex, BusLine>;
  readonly stops: readonly BusStop[];
  readonly nearby: PointIndex<BusStop>;
  private readonly byIndex: ReadonlyMap<StopIndex, BusStop>;

  constructor(
    private readonly driving: Driving,
    private readonly limits: PlanningSettings['limits'],
    services: readonly BusService[],
    graph: readonly Line[],
    inArea: (point: Point) => boolean,
  ) {
    const { routes, stops } = driving.timetable;
    const rows = groupBy(graph, ({ route }) => route);
    const lines = [...groupBy(services, ({ pattern }) => pattern.route)].map(([index, own]): BusLine => {
      const route = routes[index];
      const touchable =
        !limits.protectedRoutes.some((name) => isNamed(route, name)) && callsOnlyAtStops(driving.timetable, index);
      const calls = own.filter(isFrequent).flatMap(({ pattern }) => pattern.stops);
      const mayLend = touchable && calls.filter((stop) => inArea(stops[stop])).length >= LENDER_IN_AREA * calls.length;
      return {
        route,
        operator: this.operatorOf(index),
        services: own,
        lines: rows.get(index) ?? [],
        terminals: [],
        touchable,
        mayLend,
      };
    });
    for (const line of lines) if (line.touchable) line.terminals.push(...terminalsOf(driving, line));
    this.lines = new Map(lines.map((line) => [line.route.index, line]));
    this.stops = busStopsOf(stops, services);
    this.nearby = new PointIndex(this.stops);
    this.byIndex = new Map(this.stops.map((stop) => [stop.stop.index, stop]));
  }

  findStop(stop: StopIndex): BusStop | undefined {
    return this.byIndex.get(stop);
  }

  findTerminal(route: RouteIndex, stop: StopIndex): Terminal | undefined {
    return this.lines.get(route)?.terminals.find(({ arriving }) => meetsTerminal(this.driving, arriving[0], stop, 'out'));
  }

  operatorOf(route: RouteIndex): string {
    return this.limits.keepOperators ? operatorOf(this.driving.timetable.routes[route]) : 'all';
  }

  /** The stops at which a terminal's trips end and start. */
  endsOf(terminal: Terminal): { arrivals: StopIndex[]; departures: StopIndex[] } {
    return { arrivals: [...new Set(terminal.arriving.map(lastStop))], departures: [...new Set(terminal.leaving.map(firstStop))] };
  }
}
