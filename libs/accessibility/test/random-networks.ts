import fc from 'fast-check';
import { expect } from 'vitest';
import type { Geography, PatternFrequency } from '#accessibility';
import { moved } from '#geo';

const CENTRE = { lat: 48.1, lon: -1.7 };
const STOP_COUNT = 40;

export const place = (east: number, north = 0) => moved(CENTRE, east, north);

const mostly = <T>(usual: T, ...others: T[]) =>
  fc.oneof({ weight: 5, arbitrary: fc.constant(usual) }, { weight: 1, arbitrary: fc.constantFrom(...others) });
const evenly = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));
const list = <T>(item: fc.Arbitrary<T>, minLength: number, maxLength: number) =>
  fc.array(item, { minLength, maxLength, size: 'max' });
const spot = fc.tuple(evenly(0, 100), evenly(0, 100));

/** Up to three blocks of tiles. Some stops are left out, and some areas are too wide to walk in 16 bits of seconds. */
export const geographies: fc.Arbitrary<Geography> = fc
  .record({
    step: mostly(83, 29, 997),
    tiles: list(fc.tuple(spot, mostly(100, 0, 1, 7321.5)), 1, 70),
    stops: list(spot, STOP_COUNT - 4, STOP_COUNT),
    walking: fc.record({
      metresPerSecond: mostly(3.5 / 3.6, 1.4),
      accessMetres: fc.constantFrom(700, 2000, 9000, Infinity),
      transferMetres: mostly(900, 0, 500, Infinity),
      changeSeconds: mostly(30, 0),
    }),
  })
  .map(({ step, tiles, stops, walking }) => ({
    tiles: tiles.map(([[east, north], opportunities]) => ({ ...place(east * step, north * step), opportunities })),
    stops: stops.map(([east, north], index) => ({ ...place(east * step, north * step), index })),
    walking,
  }));

const calls = fc.record({ stop: evenly(0, STOP_COUNT - 1), hop: evenly(0, 5), dwell: mostly(0, 30) });
const variant = fc.record({
  skipFirst: mostly(0, 1, 2),
  skipLast: mostly(0, 1, 2),
  branch: list(calls, 0, 2),
  noBoarding: mostly(-1, 0, 1, 2, 3),
  noAlighting: mostly(-1, 1, 2, 3),
  pace: mostly(60, 45, 200),
  perHour: fc.constantFrom(0.5, 2, 6, 6, 12, 30),
});

/** Routes whose patterns share a trunk, with short turns, branches, loops, slow trips and many ties. */
export const patternLists = (maxRoutes: number): fc.Arbitrary<PatternFrequency[]> =>
  list(fc.tuple(list(calls, 2, 9), list(variant, 1, 3)), 1, maxRoutes).map((routes) =>
    routes.flatMap(([trunk, variants], route) =>
      variants.flatMap(({ skipFirst, skipLast, branch, noBoarding, noAlighting, pace, perHour }) => {
        const own = [...trunk.slice(skipFirst, trunk.length - skipLast), ...branch];
        const timing = { arrivals: [0], departures: [0] };
        for (const { hop, dwell } of own.slice(1)) {
          timing.arrivals.push(timing.departures.at(-1)! + hop * pace);
          timing.departures.push(timing.arrivals.at(-1)! + dwell);
        }
        const pattern = {
          route,
          stops: own.map(({ stop }) => stop),
          canBoard: own.map((_, call) => call !== noBoarding),
          canAlight: own.map((_, call) => call !== noAlighting),
        };
        return own.length < 2 ? [] : [{ pattern, timing, perHour }];
      }),
    ),
  );

/** A pattern that takes the given minutes to each of its stops. */
export function patternEvery(route: number, perHour: number, minutesByStop: [stop: number, minutes: number][]): PatternFrequency {
  const times = minutesByStop.map(([, minutes]) => minutes * 60);
  const always = times.map(() => true);
  const pattern = { route, stops: minutesByStop.map(([stop]) => stop), canBoard: always, canAlight: always };
  return { pattern, timing: { arrivals: times, departures: times }, perHour };
}

export function passingThrough(stop: number, { pattern, ...rest }: PatternFrequency): PatternFrequency {
  const unless = (flags: readonly boolean[]) => flags.map((flag, call) => flag && pattern.stops[call] !== stop);
  return { ...rest, pattern: { ...pattern, canBoard: unless(pattern.canBoard), canAlight: unless(pattern.canAlight) } };
}

export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-12) {
  expect(actual.length).toBe(expected.length);
  const errors = Array.from(actual, (value, index) => Math.abs(value - expected[index]) / (Math.abs(expected[index]) || 1));
  expect(Math.max(0, ...errors)).toBeLessThanOrEqual(tolerance);
}
