import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Loader, type Loading } from '#accessibility';
import { PlainLoading } from './plain-loading.js';
import { geographies, patternEvery, place, patternLists } from './random-networks.js';

const walking = { metresPerSecond: 1, accessMetres: 1000, transferMetres: 500, changeSeconds: 30 };
const stops = [0, 3000, 6000, 6300, 9000].map((east, index) => ({ ...place(east), index }));
const runsOf = (route, minutesByStop, starts) => starts.map((start) => ({ ...patternEvery(route, 1, minutesByStop), start }));
const party = (from, to, leave, riders = 4) => ({ from: stops[from], to: stops[to], leave, riders });
const load = (runs, parties, capacity) => new Loader(stops, walking, { threads: 1 }).load(runs, parties, () => capacity);
const trunk = runsOf(
  0,
  [
    [0, 0],
    [1, 5],
    [2, 10],
  ],
  [60, 660],
);

describe('a loading', () => {
  it('leaves those who do not fit for the next trip, and says where', () => {
    const loading = load(trunk, [party(0, 2, 0), party(0, 1, 0), party(0, 2, 10), party(1, 2, 20)], 8);
    expect([...loading.seconds]).toEqual([660, 360, 1250, 640]);
    expect([...loading.uncrowdedSeconds]).toEqual([660, 360, 650, 640]);
    expect([0, 1].map((run) => [...loading.loadsOf(run)])).toEqual([
      [8, 8],
      [4, 4],
    ]);
    expect([...loading.leftBehind]).toEqual([[0, 4]]);
  });

  it('lists the legs of a journey with a change in the order ridden', () => {
    const feeder = runsOf(
      1,
      [
        [3, 0],
        [4, 5],
      ],
      [980, 990],
    );
    expect(load([...trunk, ...feeder], [party(0, 4, 0)], Infinity).legsOf(0)).toEqual([
      { run: 0, board: 0, alight: 2 },
      { run: 3, board: 0, alight: 1 },
    ]);
  });

  it('boards at the nearest stop, although the one before could be reached too', () => {
    const runs = runsOf(
      0,
      [
        [2, 0],
        [3, 1],
        [4, 5],
      ],
      [600],
    );
    expect(load(runs, [party(3, 4, 0)], 10).legsOf(0)).toEqual([{ run: 0, board: 1, alight: 2 }]);
  });

  it('has a party walk when no vehicle can hold it, for three hours at the most', () => {
    const loading = load(trunk, [party(0, 1, 0, 9), { ...party(0, 1, 0), to: place(50_000) }], 8);
    expect([...loading.seconds]).toEqual([3000, 10_800]);
    expect(loading.legs.run).toHaveLength(0);
  });

  it('lets a sample of many riders take only its share of a vehicle', () => {
    const loading = load(
      trunk,
      [0, 1].map((leave) => ({ ...party(0, 1, leave, 50), mostPlaces: 5 })),
      8,
    );
    expect([0, 1].map((run) => loading.loadsOf(run)[0])).toEqual([5, 5]);
    expect([...loading.leftBehind]).toEqual([[0, 50]]);
  });

  it('fills a vehicle to the last place with parties of a fraction', () => {
    const parties = Array.from({ length: 30 }, () => party(0, 1, 0, 0.1));
    expect(load(trunk, parties, 3).leftBehind.size).toBe(0);
  });

  it('takes no parties, or no runs', () => {
    expect([...load(trunk, [], 8).loadsOf(0)]).toEqual([0, 0]);
    expect([...load([], [party(0, 1, 0)], 8).seconds]).toEqual([3000]);
  });

  it('refuses parties out of order, and a capacity that is no number', () => {
    expect(() => load(trunk, [party(0, 1, 5), party(0, 1, 0)], 8)).toThrow('Party 1 leaves before the one ahead of it.');
    expect(() => load(trunk, [party(0, 1, 0)], NaN)).toThrow('Run 0 needs a capacity');
  });
});

const crowds = (most: number) =>
  fc
    .record({
      geography: geographies,
      services: patternLists(8),
      capacities: fc.array(fc.constantFrom(0, 4, 6, 9, 20, Infinity), { minLength: 1, maxLength: 4 }),
      gap: fc.constantFrom(0, 3, 20, 400),
      trips: fc.array(fc.tuple(fc.nat(9), fc.nat(99), fc.constantFrom(4, 4, 1, 2.5)), { minLength: most / 2, maxLength: most }),
    })
    .map(({ geography: { stops, tiles, walking }, services, capacities, gap, trips }) => {
      const places = [...stops, ...tiles];
      const starts = [-200, 300, 360, 900, 1500, 2700, 9000];
      return {
        stops,
        walking,
        runs: services.flatMap((service, index) => starts.map((start) => ({ ...service, start: start + (index % 3) * 60 }))),
        capacityOf: ({ pattern }) => capacities[pattern.route % capacities.length],
        parties: trips.map(([from, to, riders], index) => {
          return { from: places[(from * 7) % places.length], to: places[to % places.length], leave: index * gap, riders };
        }),
      };
    });

describe('on random networks', () => {
  it('each party in turn rides a journey that has room, and the plain search finds none quicker', () => {
    fc.assert(
      fc.property(crowds(40), ({ stops, walking, runs, capacityOf, parties }) => {
        const loading = new Loader(stops, walking, { threads: 1 }).load(runs, parties, capacityOf);
        const [plain, empty] = [capacityOf, () => Infinity].map((room) => new PlainLoading(stops, walking, runs, room));
        const seconds = parties.map((party, index) => [plain.quickest(party), plain.ride(party, loading.legsOf(index))]);
        expect(seconds).toEqual([...loading.seconds].map((own) => [own, own]));
        expect([...loading.uncrowdedSeconds]).toEqual(parties.map((party) => empty.quickest(party)));
        expect(runs.map((_, run) => [...loading.loadsOf(run)])).toEqual(plain.loads);
        const later = parties.filter((_, index) => loading.seconds[index] > loading.uncrowdedSeconds[index]);
        expect([...loading.leftBehind.values()].reduce((a, b) => a + b, 0)).toBe(later.reduce((sum, it) => sum + it.riders, 0));
      }),
    );
  });

  it('a crowd of many tasks is loaded in order, and the same on any number of threads', async () => {
    const isBusy = ({ runs, parties }) => runs.length > 60 && parties[1].leave === 3;
    const [{ stops, walking, runs, parties }] = fc.sample(crowds(2400).filter(isBusy), { numRuns: 1, seed: 2 });
    const wide = { ...walking, accessMetres: 2000 };
    const [alone, together] = [1, 3].map((threads) => new Loader(stops, wide, { threads }));
    const figures = ({ seconds, legs, leftBehind }: Loading) => ({ seconds, legs, leftBehind });
    const expected = alone.load(runs, parties, () => 20);
    const plain = new PlainLoading(stops, wide, runs, () => 20);
    const seconds = parties.map((party, index) => [plain.quickest(party), plain.ride(party, expected.legsOf(index))]);
    expect(seconds).toEqual([...expected.seconds].map((own) => [own, own]));
    expect(expected.leftBehind.size).toBeGreaterThan(3);
    // Nothing waits for the workers to start, so later rounds find more of them at work.
    for (let round = 0; round < 3; round++) {
      await sleep(100);
      together.load(runs.slice(round), parties.slice(round), () => 8);
      expect(figures(together.load(runs, parties, () => 20))).toEqual(figures(expected));
    }
    together.close();
  });
});
