import fc from 'fast-check';
import { expect, it } from 'vitest';
import { metresBetween, moved } from '#geo';
import { tilesOf } from '#places';

const centre = { lat: 48.6, lon: 2.4 };
const area = { centre, radiusMetres: 2000, tileMetres: 1000 };
const place = (east, north, opportunities, residents = 0) => ({ ...moved(centre, east, north), opportunities, residents });

it('keeps the tiles whose centre is within the radius, with one on the centre', () => {
  const tiles = tilesOf(area, [], [centre], 5000);
  expect(tiles).toHaveLength(13);
  expect(tiles[6]).toEqual({ ...centre, opportunities: 0, residents: 0 });
});

it('leaves out tiles that are far from every stop, whatever they hold', () => {
  const tiles = tilesOf(area, [place(-2000, 0, 99)], [moved(centre, 1500, 0)], 600);
  expect(tiles.map((tile) => [Math.round(metresBetween(centre, tile)), tile.opportunities])).toEqual([
    [1000, 0],
    [2000, 0],
  ]);
});

it('adds up the places in each square', () => {
  const places = [place(490, 490, 1, 10), place(-490, 0, 2, 20), place(510, 0, 4, 40), place(0, 5000, 8, 80)];
  const filled = tilesOf(area, places, [centre], 5000).filter((tile) => tile.opportunities > 0);
  expect(filled).toEqual([place(0, 0, 3, 30), place(1000, 0, 4, 40)]);
});

it('counts every place well inside the area exactly once, for any tile size', () => {
  const offset = fc.integer({ min: -2000, max: 2000 });
  fc.assert(
    fc.property(fc.array(fc.tuple(offset, offset, fc.nat(100))), fc.integer({ min: 250, max: 1500 }), (rows, tileMetres) => {
      const places = rows.map(([east, north, count]) => place(east, north, count));
      const total = (list) => list.reduce((sum, { opportunities }) => sum + opportunities, 0);
      expect(total(tilesOf({ centre, radiusMetres: 4000, tileMetres }, places, [centre], 9000))).toBe(total(places));
    }),
  );
});
