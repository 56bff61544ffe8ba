import type { TileReport } from '#events';
import type { Shading } from '../state.js';

/** Classes of tiles: one below the first break, and one from each break up. */
export interface Scale {
  readonly title: string;
  readonly valueOf: (tile: TileReport) => number;
  readonly breaks: readonly number[];
  readonly colours: readonly string[];
  readonly label: (value: number) => string;
}

// Each ramp darkens steadily, so it reads without colour vision; the two-sided one sets brown against teal, not red against green.
// They stop short of dark, so that the lines stand out on them.
const UNCHANGED = '#ffffff';
const ORANGES = [UNCHANGED, '#fef4e4', '#fde5c3', '#fbd09c', '#f6b478', '#ec9458', '#d9733f'];
const BROWN_TO_TEAL = ['#c99a52', '#eed9ae', UNCHANGED, '#dcf1ed', '#b3e0d8', '#7fc7bc', '#48a79c'];
const PURPLES = ['#f7f5fa', '#e6e4f1', '#d0cde5', '#b5afd5', '#988dc2'];

export function lossOf({ normal, disrupted }: TileReport): number {
  return normal > 0 ? 1 - disrupted / normal : 0;
}

/** What the plan adds to doing nothing, as a share of a normal day's accessibility. */
export function recoveryOf({ normal, disrupted, planned }: TileReport): number {
  return normal > 0 ? (planned - disrupted) / normal : 0;
}

function quantiles(tiles: readonly TileReport[], classes: number): number[] {
  const values = tiles.map(({ normal }) => normal).sort((a, b) => a - b);
  return Array.from({ length: classes - 1 }, (_, index) => values[Math.floor(((index + 1) * values.length) / classes)] ?? 0);
}

/** The breaks of loss and recovery are fixed, so that a colour means the same in every outage. */
export function scaleOf(shading: Shading, tiles: readonly TileReport[], opportunityName: string): Scale {
  const label = (share: number): string => `${Math.round(share * 100)}%`.replace('-', '−');
  switch (shading) {
    case 'loss':
      return {
        title: 'Reach lost, with no plan',
        valueOf: lossOf,
        breaks: [0.02, 0.05, 0.1, 0.2, 0.3, 0.4],
        colours: ORANGES,
        label,
      };
    case 'recovery':
      return {
        title: 'Reach won back by the plan',
        valueOf: recoveryOf,
        breaks: [-0.03, -0.01, 0.01, 0.05, 0.1, 0.2],
        colours: BROWN_TO_TEAL,
        label,
      };
    case 'normal':
      return {
        title: `Normal reach: ${opportunityName} per hour of travel`,
        valueOf: ({ normal }) => normal,
        breaks: quantiles(tiles, PURPLES.length),
        colours: PURPLES,
        label: (value) => value.toLocaleString('en', { notation: 'compact', maximumSignificantDigits: 2 }),
      };
  }
}

export function colourOf(tile: TileReport, { valueOf, breaks, colours }: Scale): string {
  return colours[breaks.filter((limit) => valueOf(tile) >= limit).length];
}
