import { digest } from '#digest';
import type { Pattern, RouteIndex, StopIndex, Timetable } from '#schedule';
import type { Course, Measure } from './model.js';

export function patternOf(route: RouteIndex, stops: readonly StopIndex[]): Pattern {
  const open = stops.map(() => true);
  return { route, stops, canBoard: open, canAlight: open };
}

export function courseOf(kind: Course['kind'], route: RouteIndex, out: readonly StopIndex[], back: readonly StopIndex[]): Course {
  return { kind, route, ways: [patternOf(route, out), patternOf(route, back)] };
}

/** The stops that are not the line's own, from its terminal and back to it. */
export function addedStopsOf({
  ways: [out, back],
  trunkCalls: [before, after] = [1, 1],
}: Course): [out: StopIndex[], back: StopIndex[]] {
  return [out.stops.slice(before - 1), back.stops.slice(0, back.stops.length - after + 1)];
}

/** Stays the same while the measure keeps its stops and its sign, whichever buses run it. */
export function measureIdOf({ routes, stops }: Timetable, course: Course): string {
  const { kind, route } = course;
  const { feed, id } = routes[route];
  const [out, back] = addedStopsOf(course);
  // An extension's way back ends at the line's own first stop, which is not the measure's choice.
  const calls = [...out, ...(kind === 'extension' ? back.slice(0, -1) : back)];
  return `${kind}-${digest([feed, id, calls.map((stop) => stops[stop].id)], 6)}`;
}

/** The same trips under another route's id. */
export function signedAs(measure: Measure, route: RouteIndex): Measure {
  const { kind, ways } = measure.course;
  if (route === measure.course.route) return measure;
  return {
    course: courseOf(kind, route, ways[0].stops, ways[1].stops),
    orders: measure.orders.map(({ offer, trips }) => ({
      offer,
      trips: trips.map((trip) => ({ ...trip, pattern: { ...trip.pattern, route } })),
    })),
  };
}
