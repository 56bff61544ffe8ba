import type { Timetable } from '#schedule';

/** The id may have its feed's name before it, as in the settings. */
export function findRouteName(timetable: Timetable, routeId: string, feed?: string): string | undefined {
  const isNamed = (route: Timetable['routes'][number]): boolean =>
    (route.id === routeId && (feed ?? route.feed) === route.feed) ||
    [':', '/'].some((mark) => route.feed + mark + route.id === routeId);
  return timetable.routes.find(isNamed)?.name;
}
