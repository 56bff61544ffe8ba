import { randomLcg } from 'd3-random';

export class Random {
  private readonly next: () => number;

  constructor(seed: number) {
    // Neighbouring seeds would give a linear generator almost the same first numbers.
    this.next = randomLcg((Math.imul(seed, 0x9e3779b1) >>> 0) / 2 ** 32);
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[Math.floor(this.between(0, items.length))];
  }
}
