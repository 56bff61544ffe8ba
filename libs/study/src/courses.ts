import { PointIndex, type Point } from '#geo';
import type { Pattern, RouteIndex, Timetable } from '#schedule';
import type { TimeWindow } from '#time';
import type { Course } from './model.js';

/** Tells whether a point lies in or beside one of the tiles. */
export function areaTest(tiles: readonly Point[], tileMetres: number): (point: Point) => boolean {
  const index = new PointIndex(tiles);
  return (point) => index.within(point, tileMetres).length > 0;
}

/** What runs through the area in the window: every pattern of a rail route, and the longest of a bus route. */
export function coursesOf(timetable: Timetable, window: TimeWindow, inArea: (point: Point) => boolean): Course[] {
  const rail: Pattern[] = [];
  const bus = new Map<RouteIndex, Pattern>();
  for (const pattern of new Set(timetable.runsDuring(window).map((run) => run.pattern))) {
    const { mode } = timetable.routes[pattern.route];
    if (mode === 'rail') rail.push(pattern);
    else if (mode === 'bus' && pattern.stops.length > (bus.get(pattern.route)?.stops.length ?? 0))
      bus.set(pattern.route, pattern);
  }
  const pointsOf = ({ stops }: Pattern): Point[] =>
    stops.map((stop) => timetable.stops[stop]).map(({ lat, lon }) => ({ lat, lon }));
  return [
    ...[...bus.values()].map((pattern): Course => ({ kind: 'bus', points: pointsOf(pattern) })),
    ...withoutExpresses(rail, timetable).map((pattern): Course => ({ kind: 'rail', points: pointsOf(pattern) })),
  ].filter(({ points }) => points.some(inArea));
}

/** A train that calls nowhere new would only draw a chord across its own line. */
function withoutExpresses(patterns: readonly Pattern[], timetable: Timetable): Pattern[] {
  const drawn = new Set<string>();
  return patterns
    .toSorted((a, b) => b.stops.length - a.stops.length)
    .filter(({ route, stops }) => {
      const before = drawn.size;
      for (const stop of stops) drawn.add(`${route} ${timetable.stops[stop].name}`);
      return drawn.size > before;
    });
}
