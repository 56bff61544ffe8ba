import { metresBetween } from '#geo';
import type { Site } from '../sites.js';
import type { SitePool } from './site-pool.js';
import type { Sketch } from './sketch.js';

/** Departures an hour, for where buses are scarce and where they are not. */
const RATES = [4, 9];
const EXPRESS_PER_HOUR = 6;
const SHORTEST_EXPRESS_METRES = 1200;
const RUN_LENGTHS = [3, 5, 8, 12, 18, 27];
const JOINS_PER_TERMINAL = 5;

function* runsAlong(corridor: readonly Site[]): Generator<Site[]> {
  for (const length of RUN_LENGTHS.filter((stops) => stops < corridor.length)) {
    const stride = Math.ceil(length / 4);
    for (let from = 0; from + length < corridor.length + stride; from += stride) {
      const run = corridor.slice(Math.min(from, corridor.length - length)).slice(0, length);
      yield run;
      for (const skip of [2, 3]) if (length > 2 * skip) yield run.filter((_, i) => i % skip === 0 || i === length - 1);
    }
  }
}

function* shuttles(pool: SitePool): Generator<Sketch> {
  for (const corridor of pool.corridors) {
    for (const sites of runsAlong(corridor)) for (const rate of RATES) yield { sites, rate };
  }
}

function* expresses(pool: SitePool): Generator<Sketch> {
  for (const [i, from] of pool.all.entries()) {
    for (const to of pool.all.slice(0, i)) {
      if (metresBetween(from, to) >= SHORTEST_EXPRESS_METRES) yield { sites: [from, to], rate: EXPRESS_PER_HOUR };
    }
  }
}

/** From each terminal to a node near it and on along the corridor, either way, stopping or not. */
function* extensions(pool: SitePool): Generator<Sketch> {
  for (const terminal of pool.terminals) {
    for (const site of pool.around(terminal).slice(0, JOINS_PER_TERMINAL)) yield { terminal, sites: [site], rate: 1 };
    for (const corridor of pool.corridors) {
      const join = pool.around(terminal).find((site) => corridor.includes(site));
      if (!join || join.feed !== terminal.line.route.feed) continue;
      const at = corridor.indexOf(join);
      for (const ahead of [corridor.slice(at), corridor.slice(0, at + 1).reverse()]) {
        const onward = ahead.filter((site) => !site.stops.includes(terminal.stop));
        for (const length of new Set([2, 4, 7, 12].map((stops) => Math.min(stops, onward.length)))) {
          if (length > 0) yield { terminal, sites: onward.slice(0, length), rate: 1 };
          if (length > 2) yield { terminal, sites: [onward[length - 1]], rate: 1 };
        }
      }
    }
  }
}

function sample<T>(items: T[], count: number, random: () => number): T[] {
  if (items.length <= count) return items;
  const keyed = items.map((item) => ({ item, key: random() }));
  return keyed
    .sort((a, b) => a.key - b.key)
    .slice(0, count)
    .map(({ item }) => item);
}

/** About `count` rough additions, for the search to screen and then refine. */
export function seedsOf(pool: SitePool, count: number, random: () => number): Sketch[] {
  const share = (seeds: Iterable<Sketch>, part: number): Sketch[] => sample([...seeds], Math.ceil(count * part), random);
  return [
    ...pool.corridors.flatMap((sites) => RATES.map((rate) => ({ sites, rate }))),
    ...share(shuttles(pool), 0.3),
    ...share(extensions(pool), 0.5),
    ...share(expresses(pool), 0.2),
  ];
}
