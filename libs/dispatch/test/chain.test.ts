import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chain, Driving, EmptyRunning, firstStop, lastStop } from '#dispatch';
import { endOf } from '#schedule';
import { straightRoads } from '#streets';
import { network } from '#testing/timetable';

const timetable = await network('bus 1 every 60: A 0, B 5, C 15, D 16');
const driving = new Driving(timetable, straightRoads(1.3), { metresPerSecond: 6.5, dwell: 30, layover: 60 });
const empty = new EmptyRunning(driving, []);

const stop = fc.integer({ min: 0, max: 3 });
const trip = fc
  .tuple(stop, stop, fc.integer({ min: 0, max: 60 }), fc.integer({ min: 1, max: 20 }))
  .map(([from, to, start, minutes]) => ({
    pattern: { route: 0, stops: [from, to], canBoard: [true, true], canAlight: [true, true] },
    timing: { arrivals: [0, 60 * minutes], departures: [0, 60 * minutes] },
    start: 60 * start,
    additionIds: [],
  }));
const canFollow = (a, b) => endOf(a) + 60 + empty.seconds(lastStop(a), firstStop(b)) <= b.start;

/** Tries each trip on every bus that is out, and on a new one. */
function fewestBuses([next, ...rest], lastTrips = []) {
  if (!next) return lastTrips.length;
  const choices = lastTrips.flatMap((last, i) => (canFollow(last, next) ? [lastTrips.with(i, next)] : []));
  return Math.min(...[...choices, [...lastTrips, next]].map((choice) => fewestBuses(rest, choice)));
}

test('chaining runs every trip once, in time, on as few buses as an exhaustive search finds', () => {
  fc.assert(
    fc.property(fc.array(trip, { maxLength: 9, size: 'max' }), (trips) => {
      const blocks = chain(empty, trips);
      expect(new Set(blocks.flat())).toEqual(new Set(trips));
      expect(blocks.every((block) => block.slice(1).every((next, i) => canFollow(block[i], next)))).toBe(true);
      expect(blocks).toHaveLength(fewestBuses(trips.toSorted((a, b) => a.start - b.start)));
    }),
    { numRuns: 400 },
  );
});

test('an empty bus is no slower than a scheduled trip that goes its way', () => {
  const express = { pattern: { route: 0, stops: [0, 2] }, timing: { arrivals: [0, 100], departures: [0, 100] }, start: 0 };
  expect(new EmptyRunning(driving, [express]).seconds(0, 2)).toBe(100);
  expect(empty.seconds(0, 2)).toBeGreaterThan(800);
});
