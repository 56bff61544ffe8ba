import type { SearchEffort } from '#redesign';
import { MINUTE } from '#time';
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
    longestAddedWait: 2.5 * MINUTE,
    rescreened: 8,
    refined: 1,
    sweeps: 1,
  };
}

export function finalEffort(area: Area, scale: number): Effort {
  const { tiles, work } = sized(area, FINAL, scale, 900);
  const seeds = 1.5 * work;
  return {
    tiles,
    work,
    seeds,
    lenders: Math.ceil(work / 20),
    sitesOfEachKind: 24,
    passes: Math.ceil(16 * scale),
    longestAddedWait: Infinity,
    rescreened: 32,
    refined: 2,
    sweeps: 2,
  };
}
