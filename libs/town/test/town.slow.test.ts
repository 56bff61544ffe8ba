import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { metresBetween } from '#geo';
import { tilesOf } from '#places';
import { generateTown, writeTown } from '#town';

const directory = mkdtempSync(join(tmpdir(), 'town-'));
afterAll(() => rmSync(directory, { recursive: true }));

const town = generateTown();
const stopsOf = (lines) => [
  ...new Set(lines.flatMap(({ courses }) => courses.flatMap(({ calls }) => calls.map(({ stop }) => stop)))),
];
const busesOf = ({ lines }) => lines.filter(({ mode }) => mode === 'bus');
const metresToNearest = (point, others) => Math.min(...others.map((other) => metresBetween(point, other)));

it('writes the same bytes for the same options, and others for another seed', async () => {
  const bytes = async (name, seed) => {
    const { inputs } = await writeTown(generateTown({ seed, scale: 0.2 }), join(directory, name));
    return [inputs.gtfs[0], inputs.osm, inputs.opportunities, inputs.riders].map((path) => readFileSync(path, 'base64'));
  };
  const [first, again, other] = [await bytes('first', 7), await bytes('again', 7), await bytes('other', 8)];
  expect(again).toEqual(first);
  first.forEach((file, i) => expect(other[i]).not.toBe(file));
});

it('has about ten times the stops and tiles at scale 10', () => {
  const size = ({ centre, radiusKm, lines, places }) => {
    const stops = stopsOf(lines);
    return [stops.length, tilesOf({ centre, radiusMetres: radiusKm * 1000, tileMetres: 1000 }, places, stops, 1000).length];
  };
  const [small, large] = [size(town), size(generateTown({ scale: 10 }))];
  for (const i of [0, 1]) expect(Math.abs(large[i] / small[i] - 10)).toBeLessThan(1.5);
});

it('has a dozen bus lines or more, some of which end a long walk from a station', () => {
  const gaps = busesOf(town).map(({ courses }) => metresToNearest(courses[0].calls.at(-1).stop, town.stations));
  expect(gaps.length).toBeGreaterThanOrEqual(12);
  expect(gaps.filter((metres) => metres > 500 && metres < 1500).length).toBeGreaterThanOrEqual(5);
});

it('has a railway with a bus stop at each station, and no id twice, for any seed and size', () => {
  fc.assert(
    fc.property(fc.integer(), fc.double({ min: 0.01, max: 3, noNaN: true }), (seed, scale) => {
      const any = generateTown({ seed, scale });
      const stops = stopsOf(any.lines);
      const busStops = stopsOf(busesOf(any));
      expect(any.stations.length).toBeGreaterThanOrEqual(3);
      expect(new Set(stops.map(({ id }) => id)).size).toBe(stops.length);
      for (const station of any.stations) expect(metresToNearest(station, busStops)).toBeLessThan(150);
      for (const { courses } of any.lines) expect(courses[0].calls.length).toBeGreaterThanOrEqual(2);
    }),
  );
});

it('refuses a scale that is no size', () => {
  for (const scale of [0, -1, NaN, Infinity]) expect(() => generateTown({ scale })).toThrow('must be a number above 0');
});
