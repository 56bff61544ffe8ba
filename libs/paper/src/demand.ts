import { randomGamma, randomLcg, randomPoisson } from 'd3-random';

const SHAPE = 5;
const SCALE = 1;
const DAYS = 7;

/**
 * Riders an hour at each of `count` stations, from the Gamma-Poisson mixture of Table 3: each day's count is
 * Poisson at a rate drawn from the Gamma distribution, and the demand is the mean of a week.
 */
export function assumedDemand(count: number, seed: number): number[] {
  const random = randomLcg(seed);
  const rate = randomGamma.source(random)(SHAPE, SCALE);
  const poisson = randomPoisson.source(random);
  return Array.from({ length: count }, () => {
    let riders = 0;
    for (let day = 0; day < DAYS; day++) riders += poisson(rate())();
    return riders / DAYS;
  });
}
