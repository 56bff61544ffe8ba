import { metresBetween, type Point } from '#geo';
import { perHourOf } from '../bus-service.js';
import type { Site } from '../sites.js';
import type { SitePool } from './site-pool.js';
import { extendsTrips, type Sketch } from './sketch.js';

const SHARES = [1 / 4, 1 / 3, 1 / 2, 1];
const RATE_STEP = 1.25;
export const PER_HOUR = { least: 2, most: 20 };
const PART_WAY_STOPS = [3, 6, 10];
const TERMINAL_METRES = 2500;
const MOST_SITES = 30;
/** A smaller gain, as a share of the loss, is not worth another stop or another sweep. */
const LEAST_STEP = 0.0001;

/** How many of the nearest places each kind of move tries. */
const TRIED = { swaps: 3, insertions: 4, ends: 8, terminals: 6 };

export function otherRates(sketch: Sketch): number[] {
  if (extendsTrips(sketch)) return SHARES.filter((share) => share !== sketch.rate);
  const clamped = (rate: number): number => Math.max(PER_HOUR.least, Math.min(PER_HOUR.most, rate));
  return [...new Set([RATE_STEP, 1 / RATE_STEP, 1 / RATE_STEP ** 3].map((step) => clamped(sketch.rate * step)))].filter(
    (r) => r !== sketch.rate,
  );
}

type Move = (sketch: Sketch) => Sketch[];

/** The moves that change one thing about a sketch. Those for a site take its position, which may be past the end by then. */
class Moves {
  constructor(private readonly pool: SitePool) {}

  readonly rate: Move = (sketch) => otherRates(sketch).map((rate) => ({ ...sketch, rate }));

  /** Skips a site, or calls at one near it instead. */
  site(at: number): Move {
    return (sketch) => {
      if (at >= sketch.sites.length) return [];
      const others = this.free(sketch, sketch.sites[at]).slice(0, TRIED.swaps);
      return [sketch.sites.toSpliced(at, 1), ...others.map((site) => sketch.sites.with(at, site))].map((sites) => ({
        ...sketch,
        sites,
      }));
    };
  }

  /** Calls at one more site before the one at this position, or after the last. */
  gap(at: number): Move {
    return (sketch) => {
      if (at > sketch.sites.length || sketch.sites.length >= MOST_SITES) return [];
      const [from, to] = [sketch.sites[at - 1] ?? sketch.terminal, sketch.sites[at]] as (Point | undefined)[];
      const sites = from && to ? this.between(sketch, from, to) : this.beyond(sketch, (from ?? to)!);
      return sites.map((site) => ({ ...sketch, sites: sketch.sites.toSpliced(at, 0, site) }));
    };
  }

  /** The same sites from a terminal near either end, from part-way along the line, or with no line at all. */
  readonly anchor: Move = (sketch) => {
    const { sites, terminal } = sketch;
    const perHour =
      terminal && extendsTrips(sketch) ? Math.max(PER_HOUR.least, sketch.rate * perHourOf(terminal.arriving)) : sketch.rate;
    const anchored = [sites, sites.toReversed()].flatMap((way) =>
      this.pool.terminals
        .map((other) => ({ other, metres: metresBetween(other, way[0]) }))
        .filter(
          ({ other, metres }) => metres <= TERMINAL_METRES && (other !== terminal || way !== sites || !extendsTrips(sketch)),
        )
        .sort((a, b) => a.metres - b.metres)
        .slice(0, TRIED.terminals)
        .map(({ other }) => ({ terminal: other, rate: 1, sites: way.filter((site) => !site.stops.includes(other.stop)) })),
    );
    if (!terminal) return anchored;
    const start = this.pool.around(terminal).find((site) => !sites.includes(site));
    return [
      ...anchored,
      ...PART_WAY_STOPS.filter((stops) => stops !== sketch.partWay).map((partWay) => ({
        sites,
        terminal,
        partWay,
        rate: perHour,
      })),
      ...[sites, ...(start ? [[start, ...sites]] : [])].map((way) => ({ sites: way, rate: perHour })),
    ];
  };

  private free(sketch: Sketch, near: Point): Site[] {
    const feed = sketch.sites[0]?.feed;
    return this.pool.around(near).filter((site) => site.feed === feed && !sketch.sites.includes(site));
  }

  private between(sketch: Sketch, from: Point, to: Point): Site[] {
    return this.free(sketch, from)
      .map((site) => ({ site, detour: metresBetween(from, site) + metresBetween(site, to) }))
      .sort((a, b) => a.detour - b.detour)
      .slice(0, TRIED.insertions)
      .map(({ site }) => site);
  }

  /** The nearest sites, and ever fewer of those further off. */
  private beyond(sketch: Sketch, end: Point): Site[] {
    return this.free(sketch, end).filter((_, i) => i < TRIED.ends || (i < 5 * TRIED.ends && i % 4 === 0));
  }
}

export interface Climbed {
  readonly sketch: Sketch;
  readonly score: number;
}

/** Improves a sketch one move at a time, until a sweep of all the moves finds nothing or `sweeps` are done. */
export function climb(
  pool: SitePool,
  start: Sketch,
  scoresOf: (sketches: readonly Sketch[]) => number[],
  sweeps: number,
): Climbed {
  const moves = new Moves(pool);
  let best: Climbed = { sketch: start, score: scoresOf([start])[0] };
  const attempt = (move: Move): boolean => {
    const before = best;
    const sketches = move(before.sketch);
    scoresOf(sketches).forEach((score, i) => {
      if (score > best.score + LEAST_STEP) best = { sketch: sketches[i], score };
    });
    return best !== before;
  };
  for (let sweep = 0; sweep < sweeps; sweep++) {
    const before = best;
    while (attempt(moves.rate));
    while (attempt(moves.gap(best.sketch.sites.length)));
    while (attempt(moves.gap(0)));
    for (let at = best.sketch.sites.length - 1; at >= 0; at--) attempt(moves.site(at));
    for (let at = best.sketch.sites.length - 1; at > 0; at--) attempt(moves.gap(at));
    attempt(moves.anchor);
    if (best === before) break;
  }
  return best;
}
