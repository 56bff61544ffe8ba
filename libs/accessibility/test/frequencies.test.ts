import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Heap } from '../src/heap.js';
import { FrequencyModel } from '../src/survey/frequencies.js';

const heap = new Heap();
const SITES = 5;

/** Tries every pair of calls. As in the kernel, nobody alights where they could have been as soon without the bus. */
function plainlyWon({ pairsPerJourney, atSites, onward, arrivals, worth, classes, most }, { sites, hops, headway }) {
  const won = [...most].fill(0);
  const ways = [sites, sites.toReversed()].map((way, i) => ({ way, times: hops.slice(i * (sites.length - 1)) }));
  arrivals.forEach((arrival, pair) => {
    const journey = Math.floor(pair / pairsPerJourney);
    const readyAt = (site) => atSites[site * classes.length + journey];
    let margin = 0;
    for (const { way, times } of ways) {
      for (let board = 0; board < way.length; board++) {
        for (let alight = board + 1, time = readyAt(way[board]); alight < way.length; alight++) {
          time += times[alight - 1];
          if (time < readyAt(way[alight]))
            margin = Math.max(margin, arrival - time - onward[way[alight] * arrivals.length + pair]);
        }
      }
    }
    won[classes[journey]] += worth[pair] * (margin > headway ? margin - headway / 2 : margin ** 2 / (2 * headway));
  });
  return won.reduce((sum, some, i) => sum + Math.min(some, most[i]), 0);
}

const integers = (length, min, max) => fc.array(fc.integer({ min, max }), { minLength: length, maxLength: length });
const samples = fc.tuple(fc.integer({ min: 1, max: 19 }), fc.integer({ min: 1, max: 3 })).chain(([journeys, each]) =>
  fc.record({
    siteCount: fc.constant(SITES),
    pairsPerJourney: fc.constant(each),
    atSites: integers(SITES * journeys, 0, 3000).map((some) => Uint16Array.from(some, (time) => (time > 2800 ? 0xffff : time))),
    onward: integers(SITES * journeys * each, 0, 3000).map((some) => Uint16Array.from(some)),
    arrivals: integers(journeys * each, 1000, 6000),
    worth: integers(journeys * each, 0, 3),
    classes: integers(journeys, 0, 1).map((some) => Uint16Array.from(some)),
    most: fc.constant(Float64Array.of(5000, Infinity)),
  }),
);
const lines = fc.shuffledSubarray([...Array(SITES).keys()], { minLength: 2 }).chain((sites) =>
  fc.record({
    sites: fc.constant(sites),
    hops: integers(2 * sites.length - 2, 30, 600),
    headway: fc.integer({ min: 60, max: 1800 }),
    seats: fc.constant(Infinity),
  }),
);

test('a line wins what the plain version says, also after another has been included and taken out again', () => {
  fc.assert(
    fc.property(samples, lines, lines, (sample, line, other) => {
      const model = new FrequencyModel(heap, sample);
      model.include(other);
      model.reset();
      const expected = plainlyWon(sample, line);
      expect(Math.abs(model.wonBy(line) - expected)).toBeLessThanOrEqual(1e-4 * expected + 1e-3);
      model.release();
    }),
  );
});

/** 100 riders at site 0, bound for site 2, where they would arrive after an hour. */
const crowd = () =>
  new FrequencyModel(heap, {
    siteCount: 3,
    pairsPerJourney: 1,
    atSites: Uint16Array.of(0, 3000, 3600),
    onward: Uint16Array.of(3600, 3600, 0),
    arrivals: [3600],
    worth: [1],
    riders: [100],
    classes: Uint16Array.of(0),
    most: Float64Array.of(Infinity),
  });
const between = (sites, seats = Infinity) => ({ sites, hops: [600, 600], headway: 400, seats });

test('riders share the seats that there are', () => {
  expect([100, 25].map((seats) => crowd().wonBy(between([0, 2], seats)))).toEqual([2800, 700]);
});

test('riders change between lines, whichever was included first', () => {
  for (const [first, second] of [
    [
      [0, 1],
      [1, 2],
    ],
    [
      [1, 2],
      [0, 1],
    ],
  ]) {
    const model = crowd();
    expect([model.include(between(first)), model.wonBy(between(second))]).toEqual([0, 3600 - 2 * (600 + 200)]);
  }
});
