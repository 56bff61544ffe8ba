import { entryOf } from '#collections';
import { PointIndex, type Point } from '#geo';
import type { Pattern, RouteIndex, Run, Stop, StopIndex, Timetable } from '#schedule';

type Direction = readonly [east: number, north: number];

export interface BusStop extends Point {
  readonly stop: Stop;
  /** Departures by line, and in all. */
  readonly departures: ReadonlyMap<RouteIndex, number>;
  readonly traffic: number;
  /** The way that its buses go, as a unit vector; shorter where they go both ways. */
  readonly heading: Direction;
}

export function directionBetween(from: Point, to: Point): Direction {
  const [east, north] = [(to.lon - from.lon) * Math.cos((from.lat * Math.PI) / 180), to.lat - from.lat];
  const length = Math.hypot(east, north) || 1;
  return [east / length, north / length];
}

export const dot = (a: Direction, b: Direction): number => a[0] * b[0] + a[1] * b[1];

/** The stops at which some bus runs call. */
export class BusStops {
  readonly all: readonly BusStop[];
  readonly nearby: PointIndex<BusStop>;
  private readonly byIndex: ReadonlyMap<StopIndex, BusStop>;

  constructor({ stops, routes }: Timetable, runs: readonly Run[]) {
    const trips = new Map<Pattern, number>();
    for (const { pattern } of runs) if (routes[pattern.route].mode === 'bus') trips.set(pattern, (trips.get(pattern) ?? 0) + 1);
    const found = new Map<StopIndex, { departures: Map<RouteIndex, number>; calls: number; east: number; north: number }>();
    for (const [pattern, count] of trips) {
      const last = pattern.stops.length - 1;
      pattern.stops.forEach((stop, i) => {
        if (!stops[stop].boardable || (!pattern.canBoard[i] && !pattern.canAlight[i])) return;
        const entry = entryOf(found, stop, () => ({ departures: new Map<RouteIndex, number>(), calls: 0, east: 0, north: 0 }));
        const [east, north] = directionBetween(
          stops[pattern.stops[Math.max(0, i - 1)]],
          stops[pattern.stops[Math.min(last, i + 1)]],
        );
        if (i < last && pattern.canBoard[i])
          entry.departures.set(pattern.route, (entry.departures.get(pattern.route) ?? 0) + count);
        entry.calls += count;
        entry.east += east * count;
        entry.north += north * count;
      });
    }
    this.all = [...found].map(([index, { departures, calls, east, north }]) => ({
      stop: stops[index],
      lat: stops[index].lat,
      lon: stops[index].lon,
      departures,
      traffic: calls,
      heading: [east / calls, north / calls],
    }));
    this.nearby = new PointIndex(this.all);
    this.byIndex = new Map(this.all.map((stop) => [stop.stop.index, stop]));
  }

  find(stop: StopIndex): BusStop | undefined {
    return this.byIndex.get(stop);
  }
}
