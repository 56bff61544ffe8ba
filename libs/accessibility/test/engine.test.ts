import { describe, expect, it } from 'vitest';
import { Engine, linesOf, type Geography } from '#accessibility';
import { InputError } from '#files';
import { expectClose, patternEvery, place } from './random-networks.js';

/**
 * Riders walk 1 m a second. Stop 0 is 300 m from the west tile, stops 1 and 2 are 100 m apart by the middle tile, and stop 3
 * is at the east tile.
 */
const town: Geography = {
  tiles: [0, 6000, 12_000].map((north, tile) => ({ ...place(0, north), opportunities: [100, 200, 400][tile] })),
  stops: [300, 6000, 6100, 12_000].map((north, index) => ({ ...place(0, north), index })),
  walking: { metresPerSecond: 1, accessMetres: 2000, transferMetres: 500, changeSeconds: 30 },
};
const train = patternEvery(0, 6, [[0, 0], [1, 5]]); // prettier-ignore
const bus = patternEvery(1, 3, [[2, 0], [3, 15]]); // prettier-ignore
const [trainLine, busLine] = linesOf([train, bus]);
const engineFor = (geography = town) => new Engine(geography, { threads: 1 });
const perHour = (...terms: [opportunities: number, seconds: number][]) =>
  terms.reduce((sum, [opportunities, seconds]) => sum + (opportunities * 3600) / seconds, 0);

const TO_MIDDLE = 300 + 300 + 300;
const TO_END = TO_MIDDLE + 100 + 30 + 600 + 900;
const FROM_MIDDLE = 100 + 600 + 900;

describe('a worked example', () => {
  it('adds walking, half of each headway, riding and changing (Eq. 1)', () => {
    expectClose(engineFor().scenario([trainLine, busLine]).accessibility, [
      perHour([200, TO_MIDDLE], [400, TO_END]),
      perHour([100, 6000], [400, FROM_MIDDLE]),
      perHour([100, 12_000], [200, 6000]),
    ]);
  });

  it('leaves riders to walk the whole way once the train is gone, as the bus is out of their reach', () => {
    const [first] = engineFor().scenario([busLine]).accessibility;
    expect(first).toBeCloseTo(perHour([200, 6000], [400, 12_000]), 9);
  });

  it('lets riders walk any distance to a stop when the limit is lifted', () => {
    const engine = engineFor({ ...town, walking: { ...town.walking, accessMetres: Infinity } });
    expect(engine.scenario([busLine]).accessibility[0]).toBeCloseTo(perHour([200, 6000], [400, 6100 + 600 + 900]), 9);
  });

  it('gives accessibility from a stop without the tile that it lies in (Eq. 22), and 0 from an unknown stop', () => {
    const values = engineFor().scenario([trainLine, busLine]).fromStops([2, 99]);
    expectClose(values, [perHour([100, 6100], [400, 30 + 600 + 900]), 0]);
  });

  it('measures the mean time on the timetable, where a rider who misses the last train walks', () => {
    const values = engineFor().measure([{ ...train, start: 1000 }], [600, 700, 701], { origins: [0] });
    expect(values[0]).toBeCloseTo(perHour([200, (700 + 600 + 6000) / 3], [400, 12_000]), 9);
    expect([...values.slice(1)]).toEqual([NaN, NaN]);
  });

  it('measures more departures than one scan holds', () => {
    const departures = Array.from({ length: 71 }, (_, index) => index * 10);
    const [first] = engineFor().measure([{ ...train, start: 1000 }], departures);
    expect(first).toBeCloseTo(perHour([200, 1300 - 350], [400, 12_000]), 9);
  });
});

describe('an engine', () => {
  it('counts a walk that is too long for 16 bits in full', () => {
    const tiles = [0, 100_000].map((north) => ({ ...place(0, north), opportunities: 1000 }));
    const engine = engineFor({ ...town, tiles });
    expectClose(engine.scenario([]).accessibility, [36, 36]);
    expectClose(engine.measure([], [0]), [36, 36]);
  });

  it('answers for an area with no stop, and for one with no tile', () => {
    expect(engineFor({ ...town, stops: [] }).scenario([trainLine]).accessibility[2]).toBe(perHour([100, 12_000], [200, 6000]));
    expect(engineFor({ ...town, tiles: [] }).scenario([trainLine]).accessibility).toHaveLength(0);
  });

  it('reuses the memory of a released scenario without harm to the others', () => {
    const engine = engineFor();
    const [kept, released] = [engine.scenario([trainLine]), engine.scenario([busLine])];
    const [before, other] = [kept.accessibility, released.accessibility];
    released.release();
    released.release();
    expect(engine.scenario([trainLine, busLine]).accessibility).not.toEqual(before);
    expect([kept.accessibility, released.accessibility]).toEqual([before, other]);
  });

  it('says what is wrong when it is misused', () => {
    const engine = engineFor();
    expect(() => engine.measure([], [])).toThrow('departure times');
    expect(() => engine.measure([], [0], { origins: [3] })).toThrow('Origin 3');
    expect(() => engineFor({ ...town, stops: [{ lat: NaN, lon: 0, index: 0 }] })).toThrow('latitude');
    engine.close();
    expect(() => engine.scenario([]).accessibility).toThrow('closed');
  });

  it('refuses an area that cannot fit in memory, and names the setting to change', () => {
    const grid = Array.from({ length: 20_000 }, (_, index) => ({ ...place(index % 150, index / 150), index, opportunities: 1 }));
    const unlimited = { ...town.walking, transferMetres: Infinity };
    expect(() => engineFor({ ...town, tiles: grid, stops: grid })).toThrow(/20000 tiles.*smaller radius/);
    expect(() => engineFor({ ...town, stops: grid, walking: unlimited })).toThrow(InputError);
    expect(() => engineFor({ ...town, stops: grid, walking: unlimited })).toThrow('transferMetres');
  });
});
