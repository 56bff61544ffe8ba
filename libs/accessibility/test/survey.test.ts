import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AddedCalls, Engine, Loader } from '#accessibility';
import { expectClose, patternEvery, place } from './random-networks.js';

const WALKING = { metresPerSecond: 1, accessMetres: 500, transferMetres: 0, changeSeconds: 60 };
const WINDOW = { from: 0, until: 4 * 3600 };
/** Stops lie 20 km apart, each in a tile of its own, so that nobody walks and every time is a whole minute. */
const stops = Array.from({ length: 40 }, (_, index) => ({
  ...place(20_000 * (index % 7), 20_000 * Math.floor(index / 7)),
  index,
}));
const tiles = stops.map((stop) => ({ ...stop, opportunities: 1 + stop.index, walkMetres: 500 }));
const engine = new Engine({ tiles, stops, walking: WALKING }, { threads: 1 });

const runOf = (start, calls) => ({ ...patternEvery(0, 1, calls), start: start * 60 });
const runs = (among, maxLength) =>
  fc.array(
    fc
      .tuple(
        fc.nat(90),
        fc.uniqueArray(fc.constantFrom(...among), { minLength: 2, maxLength: 5 }),
        fc.integer({ min: 2, max: 9 }),
      )
      .map(([start, calls, hop]) =>
        runOf(
          start,
          calls.map((stop, i) => [stop, i * hop]),
        ),
      ),
    { minLength: 1, maxLength, size: 'max' },
  );

/** The earliest arrival at each stop, by relaxing every run until nothing changes. */
function arrivalsFrom(all, origin, leave) {
  const arrives = stops.map(({ index }) => (index === origin ? leave : Infinity));
  for (let round = 0; round < all.length; round++) {
    for (const { pattern, timing, start } of all) {
      const boards = pattern.stops.findIndex(
        (stop, i) => arrives[stop] + (stop === origin ? 0 : 60) <= start + timing.departures[i],
      );
      pattern.stops.forEach(
        (stop, i) => boards >= 0 && i > boards && (arrives[stop] = Math.min(arrives[stop], start + timing.arrivals[i])),
      );
    }
  }
  return arrives;
}
const NO_WALKING = { wholeWalkMetres: 0 };

test('it gives the earliest arrival at every target', () => {
  fc.assert(
    fc.property(runs([0, 1, 2, 3, 33, 34, 35], 25), fc.constantFrom(0, 1, 34), (all, origin) => {
      const survey = engine.survey(all, WINDOW);
      const { seconds, stride } = survey.ask({
        targets: tiles,
        departures: [{ from: tiles[origin], times: [0, 1800] }],
        ...NO_WALKING,
      });
      survey.release();
      for (const [row, leave] of [0, 1800].entries()) {
        const expected = arrivalsFrom(all, origin, leave).map((time) => Math.min(0xffff, time));
        expect([...seconds.subarray(row * stride, row * stride + tiles.length)]).toEqual(expected);
      }
    }),
  );
});

test('a survey and a rough measure change wherever that is quickest, between lines that cross, run side by side or turn back', () => {
  const grid = Array.from({ length: 49 }, (_, index) => ({ ...place(300 * (index % 7), 300 * Math.floor(index / 7)), index }));
  const ends = grid.map((stop) => ({ ...stop, walkMetres: 500 }));
  const walking = { ...WALKING, transferMetres: 500 };
  const [town, loader] = [
    new Engine(
      { tiles: [0, 3, 6, 21, 27, 45].map((stop) => ({ ...grid[stop], opportunities: 1 })), stops: grid, walking },
      { threads: 2 },
    ),
    new Loader(grid, walking, { threads: 1 }),
  ];
  const ways = [
    [21, 22, 23, 24, 25, 26, 27],
    [3, 10, 17, 24, 31, 38, 45],
    [0, 7, 14, 15, 16, 17, 18, 19, 20, 13, 6],
  ].flatMap((way) => [way, way.toReversed()]);
  fc.assert(
    fc.property(fc.array(fc.nat(9), { minLength: 6, maxLength: 6 }), (offsets) => {
      const all = ways.flatMap((way, line) => {
        const run = runOf(
          0,
          way.map((stop, call) => [stop, call]),
        );
        return Array.from({ length: 12 }, (_, trip) => ({ ...run, start: (trip * 10 + offsets[line]) * 60 }));
      });
      const termini = ways.map(([first]) => first);
      const survey = town.survey(all, WINDOW);
      const targets = termini.map((stop) => ends[stop]);
      const { seconds, stride } = survey.ask({ targets, departures: targets.map((from) => ({ from, times: [0] })) });
      survey.release();
      const parties = targets.flatMap((from) => targets.map((to) => ({ from, to, leave: 0, riders: 1 })));
      const surveyed = targets.flatMap((_, row) => [...seconds.subarray(row * stride, row * stride + targets.length)]);
      expect(surveyed).toEqual([...loader.load(all, parties, () => Infinity).seconds]);
      expect(town.measure(all, [0, 400], { isRough: true })).toEqual(town.measure(all, [0, 400]));
    }),
  );
  town.close();
});

function regretsOn(all, target) {
  const regrets = [];
  const survey = engine.survey(all, WINDOW, () => true);
  survey.ask({
    targets: tiles,
    traces: [{ from: tiles[0], time: 0, target }],
    onRegret: (_, run, seconds) => regrets.push([run, seconds / 60]),
  });
  survey.release();
  return regrets;
}
const between = (from, to, start, minutes = 10) =>
  runOf(start, [
    [from, 0],
    [to, minutes],
  ]);

test('a run is worth the wait for the next, and a feeder the connection that would be lost', () => {
  const all = [between(0, 1, 5), between(0, 1, 15), between(1, 2, 20), between(1, 2, 50)];
  expect([regretsOn(all, 1), regretsOn(all, 2)]).toEqual([
    [[0, 10]],
    [
      [0, 30],
      [2, 30],
    ],
  ]);
});

test('a run is worth nothing where another makes the same connection, unless that only leads on to the run itself', () => {
  expect(regretsOn([between(0, 1, 1), between(0, 1, 5), between(1, 2, 20), between(1, 2, 50)], 2)).toEqual([[2, 30]]);
  const roundTheLoop = [
    runOf(10, [
      [1, 0],
      [0, 5],
      [2, 15],
    ]),
    between(0, 1, 1, 5),
    between(0, 2, 45),
  ];
  expect(regretsOn(roundTheLoop, 2)).toEqual([[0, 30]]);
});

test('what added trips win is what a new survey with them finds, where no journey goes back to one from a scheduled run', () => {
  const [sites, times] = [
    [1, 2, 3, 4],
    [0, 600, 1200],
  ];
  const minutes = Array.from({ length: 240 }, (_, minute) => minute * 60);
  const fallback = tiles.slice(1).map(({ index }) => between(0, index, 30, 200));
  const onward = fc.tuple(fc.constantFrom(...sites), fc.constantFrom(8, 9, 36), fc.nat(150)).map((leg) => between(...leg));
  fc.assert(
    fc.property(runs(sites, 8), fc.array(onward, { maxLength: 12 }), (added, others) => {
      const scheduled = [between(0, 1, 5), between(0, 2, 25), ...others, ...fallback];
      const journeysOn = (all) => {
        const survey = engine.survey(all, WINDOW);
        const ask = (targets, departures) => survey.ask({ targets, departures, ...NO_WALKING });
        const departures = [{ from: tiles[0], times }];
        const atSites = ask(
          sites.map((stop) => tiles[stop]),
          departures,
        );
        const tables = {
          atTargets: ask(tiles, departures),
          onward: ask(
            tiles,
            sites.map((stop) => ({ from: tiles[stop], times: minutes })),
          ),
        };
        survey.release();
        // The time to change is counted twice for a rider who ends at a site, so those are no targets here.
        const weightOf = (_, target) => (target > 4 && target < tiles.length ? tiles[target].opportunities * 3600 : 0);
        const shape = {
          originCount: 1,
          times,
          siteCount: sites.length,
          minuteCount: minutes.length,
          longestMinutes: 220,
          weightOf,
        };
        return engine.reachGains({
          ...tables,
          ...shape,
          atSites: { ...atSites, seconds: atSites.seconds.map((time) => Math.min(0xffff, time + 60)) },
        });
      };
      const calls = new AddedCalls();
      for (const { pattern, timing, start } of added) {
        calls.tripCount++;
        pattern.stops.forEach((stop, i) => {
          if (i > 0) calls.alight(sites.indexOf(stop), (start + timing.arrivals[i]) / 60 + 1);
          calls.board(sites.indexOf(stop), (start + timing.departures[i]) / 60);
        });
      }
      const [before, after] = [scheduled, [...scheduled, ...added]].map(journeysOn);
      expectClose([before.levels[0] + before.of([calls])[0]], after.levels, 1e-5);
      before.release();
      after.release();
    }),
  );
});
