import type { Pattern, RouteIndex, StopIndex, Timing } from '#schedule';
import type { Seconds } from '#time';
import type { Extension } from './design.js';
import { SAME_PLACE_METRES, type Driving } from './driving.js';

/** Where a trip calls and how long it takes, at no particular time. */
export interface Course {
  readonly pattern: Pattern;
  readonly timing: Timing;
}

export const firstStop = ({ pattern }: Course): StopIndex => pattern.stops[0];
export const lastStop = ({ pattern }: Course): StopIndex => pattern.stops[pattern.stops.length - 1];
export const durationOf = ({ timing }: Course): Seconds => timing.arrivals[timing.arrivals.length - 1];

export function courseThrough(driving: Driving, route: RouteIndex, stops: readonly StopIndex[]): Course {
  const open = stops.map(() => true);
  return { pattern: { route, stops, canBoard: open, canAlight: open }, timing: driving.timing(route, stops) };
}

/** Runs `second` straight after `first`, which ends at the stop where it starts. */
function joined(first: Course, second: Course, dwell: Seconds): Course {
  const join = first.pattern.stops.length - 1;
  const leaves = durationOf(first) + dwell;
  const later = (times: readonly Seconds[]): Seconds[] => times.slice(1).map((time) => time + leaves);
  const open = (before: readonly boolean[], after: readonly boolean[]): boolean[] => [
    ...before.slice(0, join),
    true,
    ...after.slice(1),
  ];
  return {
    pattern: {
      route: first.pattern.route,
      stops: [...first.pattern.stops, ...second.pattern.stops.slice(1)],
      canBoard: open(first.pattern.canBoard, second.pattern.canBoard),
      canAlight: open(first.pattern.canAlight, second.pattern.canAlight),
    },
    timing: {
      arrivals: [...first.timing.arrivals, ...later(second.timing.arrivals)],
      departures: [...first.timing.departures.slice(0, join), leaves, ...later(second.timing.departures)],
    },
  };
}

/** `out` is the end of a trip that arrives at the terminal, and `back` the start of one that leaves it. */
export type Way = 'out' | 'back';

export function meetsTerminal(driving: Driving, course: Course, terminal: StopIndex, way: Way): boolean {
  return driving.straightMetres(way === 'out' ? lastStop(course) : firstStop(course), terminal) <= SAME_PLACE_METRES;
}

export function extended(driving: Driving, course: Course, extension: Extension, way: Way): Course {
  const path = way === 'out' ? [lastStop(course), ...extension.out] : [...extension.back, firstStop(course)];
  const stops = path.filter((stop, i) => stop !== path[i - 1]);
  if (stops.length < 2) return course;
  const stretch = courseThrough(driving, extension.route, stops);
  return way === 'out' ? joined(course, stretch, driving.rules.dwell) : joined(stretch, course, driving.rules.dwell);
}
