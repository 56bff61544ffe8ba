import type { SearchEffort } from '#redesign';
import type { Area } from './area.js';

/** How hard to search, and on how many tiles. Both follow from the size of the area alone, so that plans can be repeated. */
export interface Effort extends SearchEffort {
  readonly tiles: number;
}

/** The time of an exact evaluation grows with tiles times stops. These bound that product, and its sum over a search. */
const FIRST = { size: 1.2e6, work: 6e7, tiles: 128 };
const FINAL = { size: 3.5e6, work: 1.5e9, tiles: 256 };

function sized(area: Area, bounds: typeof FIRST, scale: number, most: number): { tiles: number; work: number } {
  const stops = area.stops.length;
  const tiles = Math.min(area.whole.tiles.length, Math.max(bounds.tiles, Math.floor(bounds.size / stops)));
  return { tiles, work: scale * Math.min(most, bounds.work / (tiles * stops)) };
}

export function firstEffort(area: Area): Effort {
  const { tiles, work } = sized(area, FIRST, 1, 120);
  return {
    tiles,
    work: Math.max(60, work),
    seeds: 200,
    lenders: 12,
    sitesOfEachKind: 6,
    passes: 0,
    rescreened: 8,
    refined: 1,
    sweeps: 1,
  };
}

export function finalEffort(area: Area, scale: number): Effort {
  const { tiles, work } = sized(area, FINAL, scale, 2000);
  const seeds = Math.min(3000, 2 * work);
  return {
    tiles,
    work,
    seeds,
    lenders: Math.min(60, work / 12),
    sitesOfEachKind: 24,
    passes: Math.ceil(10 * scale),
    rescreened: 40,
    refined: 3,
    sweeps: 2,
  };
}
