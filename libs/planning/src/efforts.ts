import { busesOf, perHourOf, type BusLine, type SearchEffort } from '#redesign';
import { MINUTE } from '#time';
import type { Area } from './area.js';
import type { Situation } from './situation.js';

/** How hard to search, and on how many tiles. It follows from the network alone, so that plans can be repeated. */
export interface Effort extends SearchEffort {
  readonly tiles: number;
  /** The most designs to judge, rounds of variants of the best, and attempts to lift a tile that ends too low. */
  readonly finalists: number;
  readonly variants: number;
  readonly repairs: number;
}

/** The time of an exact evaluation grows with tiles times stops. `size` bounds that product, and `work` its sum over a search. */
const FIRST = { size: 1.2e6, fewestTiles: 96, work: 6e7, evaluations: { least: 60, most: 120 } };
const FINAL = { size: 3.5e6, fewestTiles: 256, work: 1.1e9, evaluations: { least: 300, most: 800 } };
/** Above this many tiles times stops, judging a design takes long enough to do it sparingly. */
const LARGE_AREA = 2e6;
const SELDOM_PER_HOUR = 5;

function sized(area: Area, { size, fewestTiles, work, evaluations }: typeof FIRST): { tiles: number; work: number } {
  const stops = area.stops.length;
  const tiles = Math.min(area.whole.tiles.length, Math.max(fewestTiles, Math.floor(size / stops)));
  return { tiles, work: Math.max(evaluations.least, Math.min(evaluations.most, work / (tiles * stops))) };
}

/**
 * Whether headways are likely to mislead: most buses are on lines that come so seldom that their connections are timed, or the
 * loss is so small that it lies in the timing of single trips.
 */
export function headwaysMislead({ buses: { lines }, hasSmallLoss }: Situation): boolean {
  const isSeldom = ({ services }: BusLine): boolean => perHourOf(services) / 2 < SELDOM_PER_HOUR;
  const buses = (some: BusLine[]): number => busesOf(some.flatMap(({ services }) => services));
  return buses([...lines.values()].filter(isSeldom)) > buses([...lines.values()]) / 2 || hasSmallLoss;
}

/** A first plan thins lines only a little, since there is no time to see whom more would hurt. */
export function firstEffort(area: Area): Effort {
  return {
    ...sized(area, FIRST),
    seeds: 200,
    lenders: 12,
    sitesOfEachKind: 6,
    longestAddedWait: 2.5 * MINUTE,
    rescreened: 8,
    refined: 1,
    sweeps: 1,
    passes: 0,
    finalists: 1,
    variants: 0,
    repairs: 1,
  };
}

export function finalEffort(area: Area, scale: number, triesMore = false): Effort {
  const { tiles, work } = sized(area, FINAL);
  const isLarge = area.whole.tiles.length * area.stops.length > LARGE_AREA;
  return {
    tiles,
    work: scale * work,
    seeds: Math.min(3000, 1.5 * scale * work),
    lenders: Math.ceil((scale * work) / 20),
    sitesOfEachKind: 24,
    longestAddedWait: Infinity,
    rescreened: 32,
    refined: 2,
    sweeps: 2,
    passes: Math.ceil(16 * scale),
    finalists: isLarge ? 1 : Math.ceil((triesMore ? 8 : 2) * scale),
    variants: triesMore && !isLarge ? Math.floor(8 * scale) : 0,
    repairs: 4,
  };
}
