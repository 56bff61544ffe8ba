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

/** "Line T (route T-east)", where the line has other routes too. */
export function partTitle(timetable: Timetable, routes: readonly Route[]): string {
  const lines = routes.map(lineKey);
  const isWhole = railRoutes(timetable).every((route) => routes.includes(route) || !lines.includes(lineKey(route)));
  return isWhole
    ? lineTitle(routes)
    : `${lineTitle(routes)} (${routes.length > 1 ? 'routes' : 'route'} ${listOf(routes.map(({ id }) => id))})`;
}

export function stationsTitle(routes: readonly Route[], stations: readonly Station[]): string {
  return `${lineTitle(routes)} at ${listOf(stations.map((station) => station.name))}`;
}

export function sectionTitle(routes: readonly Route[], from: Station, to: Station): string {
  return from === to ? stationsTitle(routes, [from]) : `${lineTitle(routes)} between ${from.name} and ${to.name}`;
}
