import { entryOf } from '#collections';
import type { Pattern, Run, Timing } from '#schedule';
import type { RailChange } from './rail-change.js';

const patterns = new WeakMap<Pattern, Map<string, Pattern>>();
const timings = new WeakMap<Timing, Map<string, Timing>>();

/**
 * What is left of a train, for routing: one run for each part. A station passed through stays in the pattern with
 * neither boarding nor alighting. Equal remainders of a pattern share one object, and so do their timings.
 */
export function runsOf({ run, parts }: RailChange): Run[] {
  const { pattern, timing } = run;
  return parts.map((part) => {
    const first = part[0];
    const end = part[part.length - 1] + 1;
    const offset = timing.departures[first];
    const whereCalling = (allowed: readonly boolean[]): boolean[] =>
      allowed.map((value, call) => value && part.includes(call)).slice(first, end);
    return {
      start: run.start + offset,
      pattern: shared(patterns, pattern, part.join(), () => ({
        route: pattern.route,
        stops: pattern.stops.slice(first, end),
        canBoard: whereCalling(pattern.canBoard),
        canAlight: whereCalling(pattern.canAlight),
      })),
      timing: shared(timings, timing, `${first}-${end}`, () => ({
        arrivals: timing.arrivals.slice(first, end).map((time) => Math.max(0, time - offset)),
        departures: timing.departures.slice(first, end).map((time) => time - offset),
      })),
    };
  });
}

function shared<T extends object>(cache: WeakMap<T, Map<string, T>>, whole: T, key: string, make: () => T): T {
  return entryOf(
    entryOf(cache, whole, () => new Map<string, T>()),
    key,
    make,
  );
}
