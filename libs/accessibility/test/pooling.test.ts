import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { linesOf, frequenciesOf, type Line, type PatternFrequency } from '#accessibility';
import { passingThrough, patternEvery, patternLists } from './random-networks.js';

/** A pattern through the given stops, `pace` minutes apart. */
const through = (stops: number[], perHour: number, pace = 5, route = 0) =>
  patternEvery(
    route,
    perHour,
    stops.map((stop, call) => [stop, call * pace]),
  );

function keepLeast(costs: Map<string, number>, from: number, to: number, seconds: number) {
  if (seconds < (costs.get(`${from}>${to}`) ?? Infinity)) costs.set(`${from}>${to}`, seconds);
}

function costsOn(lines: readonly Line[]) {
  const costs = new Map<string, number>();
  for (const { stops, waits, canAlight, timing } of lines) {
    stops.forEach((stop, from) => {
      for (let to = from + 1; to < stops.length; to++) {
        if (canAlight[to])
          keepLeast(costs, stop, stops[to], Math.round(waits[from]) + timing.arrivals[to] - timing.departures[from]);
      }
    });
  }
  return costs;
}

/** The rule of pooling, pair by pair. */
function costsByRule(patterns: readonly PatternFrequency[]) {
  const rides = patterns.flatMap(({ pattern: { route, stops, canBoard, canAlight }, timing, perHour }) =>
    [...stops.keys()].flatMap((from) =>
      [...stops.keys()]
        .filter((to) => to > from && canBoard[from] && canAlight[to])
        .map((to) => ({
          route,
          path: stops.slice(from, to + 1),
          perHour,
          seconds: timing.arrivals[to] - timing.departures[from],
        })),
    ),
  );
  const pooled = new Map<string, number>();
  for (const { route, path, perHour } of rides) pooled.set(`${route} ${path}`, (pooled.get(`${route} ${path}`) ?? 0) + perHour);
  const costs = new Map<string, number>();
  for (const { route, path, seconds } of rides) {
    keepLeast(costs, path[0], path.at(-1)!, Math.round(1800 / pooled.get(`${route} ${path}`)!) + seconds);
  }
  return costs;
}

const minutes = (patterns: PatternFrequency[], pair: string) => (costsOn(linesOf(patterns)).get(pair) ?? Infinity) / 60;

describe('linesOf', () => {
  it('pools a line with its extension on the trunk alone', () => {
    const patterns = [through([0, 1, 2], 3), through([0, 1, 2, 3], 3)];
    expect([minutes(patterns, '0>2'), minutes(patterns, '0>3')]).toEqual([5 + 10, 10 + 15]);
    expect(linesOf(patterns)).toHaveLength(2);
  });

  it('needs one line where an extension joins its trunk', () => {
    expect(linesOf([through([2, 1, 0], 3), through([3, 2, 1, 0], 3)]).map(({ waits }) => waits)).toEqual([
      [600, 300, 300, Infinity],
    ]);
  });

  it('does not pool two routes, and drops a pattern that never runs', () => {
    expect(minutes([through([0, 1], 3), through([0, 1], 3, 5, 1), through([0, 1], 0, 1)], '0>1')).toBe(10 + 5);
  });

  it('does not let a slow pattern make a fast one slower', () => {
    expect(minutes([through([0, 1], 6), through([0, 1], 6, 50)], '0>1')).toBeLessThanOrEqual(
      minutes([through([0, 1], 6)], '0>1'),
    );
  });

  it('pools trains that pass a closed station with those that call there, except to and from it', () => {
    const patterns = [through([0, 1, 2], 3), passingThrough(1, through([0, 1, 2], 3))];
    expect(['0>2', '0>1', '1>2'].map((pair) => minutes(patterns, pair))).toEqual([5 + 10, 10 + 5, 10 + 5]);
  });

  it('gives every pair of stops the cost that the rule of pooling names', () => {
    fc.assert(
      fc.property(patternLists(3), (patterns) => void expect(costsOn(linesOf(patterns))).toEqual(costsByRule(patterns))),
      { numRuns: 300 },
    );
  });
});

describe('frequenciesOf', () => {
  const { pattern, timing } = through([0, 1], 0, 20);
  const hour = { from: 0, until: 3600 };

  it('counts each run by the share of its duration that lies in the window', () => {
    const runs = [-1200, -300, 1000, 3000, 3600].map((start) => ({ pattern, timing, start }));
    expect(frequenciesOf(runs, hour)).toEqual([{ pattern, timing, perHour: 0.75 + 1 + 0.5 }]);
  });

  it('takes the mean timing of a pattern, weighted the same way', () => {
    const slow = through([0, 1], 0, 50).timing;
    const [mean] = frequenciesOf(
      [
        { pattern, timing, start: 0 },
        { pattern, timing: slow, start: 2100 },
      ],
      hour,
    );
    expect(mean.timing.arrivals).toEqual([0, 30 * 60]);
  });

  it('counts a run that takes no time by its start', () => {
    const runs = [0, 3600].map((start) => ({ ...through([0, 1], 0, 0), pattern, start }));
    expect(frequenciesOf(runs, { from: 0, until: 1800 })[0].perHour).toBe(2);
  });
});
