import { randomLcg } from 'd3-random';

/** Seeded draws, so that equal requests give equal plans. */
export class Random {
  readonly next: () => number;

  constructor(seed: number) {
    // Neighbouring seeds of a linear congruential generator start out alike.
    this.next = randomLcg(Math.abs(Math.imul(seed + 1, 0x9e3779b1)));
  }

  below(count: number): number {
    return Math.floor(this.next() * count);
  }

  between(least: number, most: number): number {
    return least + this.next() * (most - least);
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<T>(items: readonly T[]): T | undefined {
    return items[this.below(items.length)];
  }

  /** Draws early items more often. */
  pickEarly<T>(items: readonly T[]): T | undefined {
    return items[Math.floor(this.next() ** 2 * items.length)];
  }

  pickBy<T>(items: readonly T[], weightOf: (item: T) => number): T | undefined {
    let left = this.next() * items.reduce((sum, item) => sum + weightOf(item), 0);
    return items.find((item) => (left -= weightOf(item)) < 0);
  }
}

/** Multiples of the golden ratio spread evenly between 0 and 1, and fall in step with no headway. */
export const golden = (index: number): number => (index * 0.6180339887 + 0.5) % 1;

/** Systematic sampling: how often each item is drawn in `count` evenly spaced draws, with a chance in proportion to its size. */
export function drawCounts(sizes: ArrayLike<number>, count: number): Uint32Array {
  const counts = new Uint32Array(sizes.length);
  const step = Array.from(sizes).reduce((a, b) => a + b, 0) / count;
  for (let item = 0, reached = 0.5; step > 0 && item < sizes.length; item++) {
    counts[item] = Math.floor(reached + sizes[item] / step) - Math.floor(reached);
    reached += sizes[item] / step;
  }
  return counts;
}

/** At most `count` distinct items, each with the weight that makes a sum over them unbiased. The largest are all taken. */
export function sampleOf(sizes: ArrayLike<number>, count: number): { item: number; weight: number }[] {
  const descending = Float64Array.from(sizes).sort().reverse();
  let [rest, certain] = [descending.reduce((a, b) => a + b, 0), 0];
  while (certain < Math.min(count - 1, sizes.length) && descending[certain] * (count - certain) >= rest)
    rest -= descending[certain++];
  const step = Math.max(rest / (count - certain), Number.MIN_VALUE);
  const sample: { item: number; weight: number }[] = [];
  for (let item = 0, reached = 0.5; item < sizes.length; item++) {
    const chance = Math.min(1, sizes[item] / step);
    if (chance === 1 || Math.floor(reached + chance) > Math.floor(reached)) sample.push({ item, weight: 1 / chance });
    if (chance < 1) reached += chance;
  }
  return sample.slice(0, count);
}
