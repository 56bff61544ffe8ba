import { lineKey, type Route, type Timetable } from '#schedule';
import { railRoutes } from './rail-lines.js';
import type { Station } from './stations.js';

/** "A", "A and B", "A, B and C"; past `limit` names, the rest are counted. */
export function listOf(names: readonly string[], limit = 4): string {
  const shown = names.length > limit ? [...names.slice(0, limit - 1), `${names.length - limit + 1} more`] : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : (shown[0] ?? '');
}

/** "Line 4", but "Red Line": only a bare code needs the word. */
export function lineTitle(routes: readonly Route[]): string {
  const names = [...new Set(routes.map((route) => route.name))];
  if (names.some((name) => name.length > 4)) return listOf(names);
  return `${names.length > 1 ? 'Lines' : 'Line'} ${listOf(names)}`;
}

/** Where a route's longest trip goes: "towards E" if its trains run only that way, and otherwise "A – E". */
function courseOf(timetable: Timetable, { index }: Route): string {
  const ends = timetable
    .patternsOf(index)
    .toSorted((a, b) => b.stops.length - a.stops.length)
    .map(({ stops }) => [stops[0], stops[stops.length - 1]].map((stop) => timetable.stationOf(stop).name));
  const [from, to] = ends[0];
  return ends.some(([start]) => start === to) ? [from, to].sort().join(' – ') : `towards ${to}`;
}

/** "Line T (towards E)", where the line has other routes too. Only routes with the same ends are told apart by their ids. */
export function partTitle(timetable: Timetable, routes: readonly Route[]): string {
  const lines = routes.map(lineKey);
  const ofLines = railRoutes(timetable).filter((route) => lines.includes(lineKey(route)));
  const others = ofLines.filter((route) => !routes.includes(route));
  if (others.length === 0) return lineTitle(routes);
  const courses = new Set(ofLines.filter((route) => routes.includes(route)).map((route) => courseOf(timetable, route)));
  const isDistinct = courses.size > 0 && !others.some((route) => courses.has(courseOf(timetable, route)));
  const ids = `${routes.length > 1 ? 'routes' : 'route'} ${listOf(routes.map(({ id }) => id))}`;
  return `${lineTitle(routes)} (${isDistinct ? listOf([...courses]) : ids})`;
}

export function stationsTitle(routes: readonly Route[], stations: readonly Station[]): string {
  return `${lineTitle(routes)} at ${listOf(stations.map((station) => station.name))}`;
}

export function sectionTitle(routes: readonly Route[], from: Station, to: Station): string {
  return from === to ? stationsTitle(routes, [from]) : `${lineTitle(routes)} between ${from.name} and ${to.name}`;
}
