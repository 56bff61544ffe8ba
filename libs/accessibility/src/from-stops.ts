import type { StopIndex } from '#schedule';
import type { Area } from './area.js';
import { LANES, NEVER, ROW_BYTES } from './records.js';
import type { Points } from './walks.js';

/** From a tile's centre to its corner, taking the closest two centres as a side. */
function cornerMetres(tiles: Points): number {
  let side = Infinity;
  for (let tile = 0; tile < tiles.count; tile++) {
    for (let other = 0; other < tile; other++) side = Math.min(side, tiles.metres(tile, tiles, other));
  }
  return side * Math.SQRT1_2;
}

/** Eq. 22, for a rider who has just alighted at each stop. A stop outside the geography reaches nothing. */
export function accessibilityFromStops(area: Area, backwardLabels: number, stops: readonly StopIndex[]): Float64Array {
  const { tiles, weights } = area;
  const { halves } = area.heap;
  const { metresPerSecond } = area.geography.walking;
  const corner = cornerMetres(tiles);
  const metres = new Float64Array(tiles.count);

  return Float64Array.from(stops, (stop) => {
    const row = area.rowOf(stop);
    if (row < 0) return 0;
    let nearest = 0;
    for (let tile = 0; tile < tiles.count; tile++) {
      metres[tile] = area.stops.metres(row, tiles, tile);
      if (metres[tile] < metres[nearest]) nearest = tile;
    }
    let sum = 0;
    for (let tile = 0; tile < tiles.count; tile++) {
      if (tile === nearest && metres[tile] <= corner) continue;
      const label = halves[(backwardLabels + Math.floor(tile / LANES) * area.blockBytes + row * ROW_BYTES) / 2 + (tile % LANES)];
      const seconds = Math.min(Math.floor(metres[tile] / metresPerSecond + 0.5), label === NEVER ? Infinity : label);
      sum += weights[tile] / Math.max(1, seconds);
    }
    return sum;
  });
}
