import type { TileValues } from '#accessibility';

export interface Levels {
  readonly normal: TileValues;
  readonly disrupted: TileValues;
  readonly planned: TileValues;
}

/** A loss below this share of normal accessibility is rounding, and nothing to restore. */
const LEAST_LOSS = 1e-6;

/** The share of the loss won back, over the given tiles: a gain counts up to the normal level, and a loss in full. */
export function restoredShare({ normal, disrupted, planned }: Levels, among: Iterable<number> = normal.keys()): number {
  let [won, lost, whole] = [0, 0, 0];
  for (const i of among) {
    won += Math.min(planned[i], normal[i]) - Math.min(disrupted[i], normal[i]);
    lost += Math.max(0, normal[i] - disrupted[i]);
    whole += normal[i];
  }
  return lost > whole * LEAST_LOSS ? won / lost : 0;
}

/** The tenth of the tiles that lost the largest share. */
export function hardestHit({ normal, disrupted }: Omit<Levels, 'planned'>): number[] {
  const tiles = [...normal.keys()].filter((i) => normal[i] > 0);
  return tiles.sort((a, b) => disrupted[a] / normal[a] - disrupted[b] / normal[b]).slice(0, Math.ceil(tiles.length / 10));
}

/** The worst tile's change against doing nothing; 0 where none is worse off. */
export function worstTileChange({ disrupted, planned }: Omit<Levels, 'normal'>): number {
  return disrupted.reduce((worst, value, i) => (value > 0 ? Math.min(worst, planned[i] / value - 1) : worst), 0);
}
