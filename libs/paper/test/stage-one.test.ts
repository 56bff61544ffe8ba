import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { moved } from '#geo';
import { assumedDemand, clusterPoints, openPaths } from '#paper';
import { exactPaths } from '../src/exact-paths.js';
import { improvedPaths } from '../src/improved-paths.js';

const listOf = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const metresOf = (order, between) => order.slice(1).reduce((sum, node, i) => sum + between[order[i]][node], 0);
const sorted = (order) => order.toSorted((a, b) => a - b);

function permutations(nodes) {
  if (nodes.length === 0) return [[]];
  return nodes.flatMap((first) => permutations(nodes.filter((node) => node !== first)).map((rest) => [first, ...rest]));
}

describe('open paths', () => {
  it('match exhaustive search on small clusters with one-way distances', () => {
    const metres = fc.integer({ min: 0, max: 5000 });
    const clusters = fc.integer({ min: 1, max: 7 }).chain((n) => fc.tuple(listOf(listOf(metres, n), n), listOf(metres, n)));
    fc.assert(
      fc.property(clusters, ([between, fromTerminal]) => {
        const total = (order) => fromTerminal[order[0]] + metresOf(order, between);
        const path = openPaths(between).from(fromTerminal);
        expect(sorted(path.order)).toEqual([...between.keys()]);
        expect(path.metres).toBe(total(path.order));
        expect(path.metres).toBe(Math.min(...permutations([...between.keys()]).map(total)));
      }),
    );
  });

  it('come within 2% of the optimum on average when the heuristic finds them', () => {
    const place = fc.noBias(fc.tuple(fc.nat(5000), fc.nat(5000)));
    const ratios = fc.sample(listOf(place, 12), { numRuns: 30, seed: 1 }).flatMap((places) => {
      const between = places.map(([x, y], a) =>
        Float64Array.from(places, ([u, v], b) => Math.hypot(x - u, y - v) * (a < b ? 1.2 : 1)),
      );
      const exact = exactPaths(between);
      return improvedPaths(between).map((order, first) => {
        expect([order[0], sorted(order)]).toEqual([first, [...places.keys()]]);
        return metresOf(order, between) / metresOf(exact[first], between);
      });
    });
    expect(ratios.reduce((a, b) => a + b) / ratios.length).toBeLessThan(1.02);
  });

  it('follow a whole metro line from the end nearest the terminal', () => {
    const along = Array.from({ length: 100 }, (_, node) => ((node * 37) % 100) * 600);
    const paths = openPaths(along.map((a) => along.map((b) => Math.abs(a - b))));
    const { order, metres } = paths.from(along.map((place) => 60_000 - place));
    expect(order.map((node) => along[node])).toEqual(sorted(along).reverse());
    expect(metres).toBe(60_000);
  });

  it('avoid a missing road, and are infinite where they cannot', () => {
    const paths = openPaths([
      [0, Infinity],
      [700, 0],
    ]);
    expect(paths.from([100, 900])).toEqual({ order: [1, 0], metres: 1600 });
    expect(paths.from([100, Infinity]).metres).toBe(Infinity);
  });
});

describe('clusters', () => {
  it('chain through neighbours, and a lone point is a cluster of its own', () => {
    const points = [0, 9000, 3800, 1900, 5900].map((east) => moved({ lat: 48, lon: 2 }, east, 0));
    expect(clusterPoints(points, 2000)).toEqual([[0, 2, 3], [1], [4]]);
  });
});

describe('assumed demand', () => {
  it('is the same for the same seed alone', () => {
    expect(assumedDemand(8, 42)).toEqual(assumedDemand(8, 42));
    expect(assumedDemand(8, 42)).not.toEqual(assumedDemand(8, 43));
  });

  it('has the mean and variance of a week of Gamma-Poisson days', () => {
    const riders = assumedDemand(5000, 42);
    const mean = (values) => values.reduce((a, b) => a + b) / values.length;
    expect(mean(riders)).toBeCloseTo(5, 1);
    expect(mean(riders.map((value) => (value - 5) ** 2))).toBeCloseTo(10 / 7, 0);
  });
});
