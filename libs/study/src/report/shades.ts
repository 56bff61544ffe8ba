import { scaleLinear } from 'd3-scale';
import { markup, type Markup } from '#files';
import { compact } from '../format.js';
import { legend } from './page.js';

/** Classes of a map. A value belongs to the first class whose limit it is below, or else to the last. */
export interface Shades {
  readonly limits: readonly number[];
  readonly colours: readonly string[];
  readonly labels: readonly string[];
}

/** ColorBrewer's red-to-blue scheme (Cynthia Brewer), which colour-blind readers can tell apart. */
export const CHANGE_SHADES: Shades = {
  limits: [-0.3, -0.15, -0.05, -0.01, 0.01, 0.05, 0.15, 0.3],
  colours: ['#b2182b', '#d6604d', '#f4a582', '#fddbc7', '#ffffff', '#d1e5f0', '#92c5de', '#4393c3', '#2166ac'],
  labels: ['−30% or worse', '−15%', '−5%', '−1%', 'none', '+1%', '+5%', '+15%', '+30% or more'],
};

/** From light to dark, so that it also reads in grey. */
export function levelShades(values: readonly number[]): Shades {
  const [low, high] = extentOf(values);
  const limits = scaleLinear([low, high], [0, 1])
    .ticks(6)
    .filter((limit) => limit > low);
  const colour = scaleLinear([0, limits.length / 2, limits.length], ['#f7fcc9', '#5fbfb5', '#17306f']);
  const starts = [low, ...limits];
  return { limits, colours: starts.map((_, i) => colour(i)), labels: starts.map((start) => `from ${compact(start)}`) };
}

export function extentOf(values: readonly number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}

export function shadesLegend(title: string, { colours, labels }: Shades): Markup {
  return legend(
    title,
    colours.map((colour, i) => [markup`<rect x="1" y="1" width="24" height="12" fill="${colour}" stroke="#9aa1a9"/>`, labels[i]]),
  );
}
