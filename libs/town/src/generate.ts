import { InputError } from '#files';
import { metresBetween } from '#geo';
import { addDays } from '#time';
import { BusPlanner } from './bus-lines.js';
import { Land } from './land.js';
import type { Town, TownOptions } from './model.js';
import { Names } from './names.js';
import { layCorridors, railLines, tramLines } from './railways.js';
import { Random } from './random.js';
import { settle } from './settlement.js';
import { StreetGrid } from './street-grid.js';
import { drawMap } from './street-map.js';

/** Invents a town. Equal options give an equal town. */
export function generateTown({ seed = 1, scale = 1, date, timeZone = 'Europe/Amsterdam' }: TownOptions = {}): Town {
  if (!(scale > 0 && Number.isFinite(scale))) throw new InputError(`A town's scale must be a number above 0, not ${scale}.`);
  const random = new Random(seed);
  const names = new Names(random);
  const name = names.district();
  const land = new Land(scale, random);
  const grid = new StreetGrid(land, random);
  const corridors = layCorridors(land, grid, names, random);
  const rail = railLines(land, corridors);
  const buses = new BusPlanner(land, grid, names, random).plan(corridors);
  const blocks = settle(land, grid, corridors, buses, random);
  const centre = land.pointAt({ x: 0, y: 0 });
  const farthest = blocks.reduce((most, block) => Math.max(most, metresBetween(centre, block)), 0);
  return {
    name,
    centre,
    radiusKm: Math.ceil(farthest / 1000) + 1,
    timeZone,
    firstDate: date ? addDays(date, -31) : '20240101',
    lastDate: date ? addDays(date, 366) : '20431231',
    lines: [...rail, ...tramLines(land, corridors, names), ...buses],
    railRouteId: rail[0].id,
    stations: corridors[0].stations.map(({ stop }) => stop),
    places: blocks.map(({ lat, lon, opportunities, residents }) => ({ lat, lon, opportunities, residents })),
    map: drawMap(land, grid, blocks, names, random),
  };
}
