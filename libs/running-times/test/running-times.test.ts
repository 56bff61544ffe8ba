import { expect, test } from 'vitest';
import { RunningTimes } from '#running-times';
import { planningSchema } from '#settings';
import { at, near, stopOf } from '#testing/timetable';
import { townNetwork } from '#testing/timetable-network';

const east = (from, names, metres) => Object.fromEntries(names.map((name, i) => [name, near(from, metres * (i + 1), 'east')]));
/** Buses crawl along A-D, but for the evening, and speed along P-S, 8 km to the north. M-N is a motorway. */
const town = await townNetwork(
  `bus 1 every 5 until 18:00: A 0, B 4, C 8, D 12
   bus 1 every 5 from 18:00:  A 0, B 2, C 4, D 6
   bus 2 every 5:             P 0, Q 1.5, R 3, S 4.5
   bus 3 every 30:            M 0, N 6`,
  {
    ...east('A', [...'BCD'], 600),
    P: near('A', 8000, 'north'),
    ...east('P', [...'QRS'], 600),
    M: near('A', 9000, 'south'),
    N: near('M', 9000, 'east'),
  },
);
const stop = (id) => stopOf(town.timetable, id).index;
const timesWith = (bus = {}, network = town) => new RunningTimes(network, planningSchema.parse({ bus }).bus);
const express = (from, to, time, times = timesWith()) => times.hop(stop(from), stop(to), at(time));

test('a new hop is as slow as the scheduled buses around it', () => {
  expect(express('A', 'D', '08:00')).toBeGreaterThan(2.5 * express('P', 'S', '08:00'));
  expect(express('A', 'D', '08:00') / 60).toBeCloseTo(12, -0.3);
});

test('and as slow as they are at that time of day', () => {
  expect(express('A', 'D', '21:00')).toBeLessThan(0.55 * express('A', 'D', '08:00'));
});

test('a hop that the timetable runs keeps its time, at 90 km/h too', () => {
  expect(timesWith().timing([stop('M'), stop('N'), stop('M')], at('08:00')).departures[1]).toBe(360);
});

test('a number in speedKmh is the speed by road, everywhere and always', () => {
  const times = timesWith({ speedKmh: 36 });
  for (const [from, to, time] of [
    ['A', 'D', '08:00'],
    ['P', 'S', '21:00'],
  ])
    expect(express(from, to, time, times)).toBe(Math.round((1800 * 1.3) / 10));
});

test('a deadhead follows the road map, and is nothing within one place', () => {
  const roads = { distances: (from, to) => from.map(() => Float64Array.from(to, () => 9000)) };
  const times = timesWith({ speedKmh: 36 }, { ...town, roads, hasRoadMap: true });
  expect([times.deadhead(stop('A'), stop('B'), at('08:00')), times.deadhead(stop('A'), stop('A'), at('08:00'))]).toEqual([
    900, 0,
  ]);
});

test('in an hour with no bus, it takes a usual speed', () => {
  expect(timesWith().deadhead(stop('A'), stop('D'), at('02:30'))).toBeCloseTo((1800 * 1.3 * 3.6) / 23.5, -1);
});

test('the layover after new work grows with its length', () => {
  expect([300, 3000].map((seconds) => timesWith({ recoveryShare: 0.1 }).recovery(seconds))).toEqual([60, 300]);
});
