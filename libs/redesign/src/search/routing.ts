import type { Addition, Design } from '#dispatch';
import { climb, PER_HOUR } from './climb.js';
import type { LineSlots } from './line-slots.js';
import { withAddition, without, type Position } from './position.js';
import type { SitePool } from './site-pool.js';
import type { Sketch, Sketches } from './sketch.js';

/** An addition must win this share of the loss beyond its buses: drivers and riders have to learn each one. */
export const LEAST_GAIN = 0.002;
const MOST_ADDITIONS = 12;
/** Refining a seed seldom makes it worth more than this many times as much. */
const REFINING_WINS = 1.6;
const FEWEST_EXTENDED_PER_HOUR = 0.9;
const BATCH = 64;

interface Seed {
  readonly sketch: Sketch;
  readonly addition: Addition;
  /** When it was last screened: its worth, and the buses that it needs. */
  worth: number;
  buses: number;
}

export interface RoutingEffort {
  /** How many of the most promising seeds are screened again for each new addition, and how many of those are refined. */
  readonly rescreened: number;
  readonly refined: number;
  readonly sweeps: number;
}

/** The half of the search that spends buses: it finds extensions and shuttles, and reshapes them. */
export class Routing {
  private seeds: Seed[] = [];

  constructor(
    private readonly position: Position,
    private readonly sketches: Sketches,
    private readonly pool: SitePool,
    private readonly slots: LineSlots,
    private readonly effort: RoutingEffort,
  ) {}

  /** Screens new seeds, and keeps the best of the old ones beside them. */
  sow(sketches: readonly Sketch[]): void {
    this.seeds = this.ranked().slice(0, 2 * this.effort.rescreened);
    for (let from = 0; from < sketches.length && !this.position.work.isOver; from += BATCH)
      this.plant(sketches.slice(from, from + BATCH));
  }

  /** The most that any seed wins for a bus. */
  get bestReturn(): number {
    return this.seeds.reduce((best, { worth, buses }) => Math.max(best, worth / Math.max(2, buses)), 0);
  }

  /** Adds the best addition that pays for its buses, and says whether there was one. */
  addOne(): boolean {
    const { position, effort } = this;
    if (position.design.additions.length >= MOST_ADDITIONS) return false;
    // A seed's worth mostly falls as others are added, so old figures serve to choose which to look at again.
    this.rescreen(this.ranked().slice(0, effort.rescreened));
    const promising = ({ worth, buses, addition }: Seed): boolean =>
      worth * REFINING_WINS > this.priceOf(buses) + this.rent(addition) + LEAST_GAIN;
    const tried = this.varied(this.ranked().slice(0, effort.rescreened).filter(promising), effort.refined);
    this.seeds = this.seeds.filter((seed) => !tried.includes(seed));
    const refined = tried.map(({ sketch }) => climb(this.pool, sketch, (others) => this.screened(others), effort.sweeps));
    const [best] = refined.sort((a, b) => b.score - a.score);
    this.plant(refined.map(({ sketch }) => sketch));
    const before = position.score;
    const design = best && best.score > before + LEAST_GAIN / 2 ? this.designWith(best.sketch) : undefined;
    if (!design || position.scoreOf(design, position.evaluate(design)) < before + LEAST_GAIN) return false;
    position.moveTo(design);
    return true;
  }

  /** Takes an addition out, and puts back the best of itself, a reshaped one and nothing. */
  reshape(addition: Addition): void {
    const { position } = this;
    const whole = { design: position.design, score: position.score };
    position.moveTo(without(position.design, addition));
    const options = [whole, { design: position.design, score: position.score + LEAST_GAIN }];
    const start = this.sketches.sketchOf(addition);
    const { sketch } = climb(this.pool, start, (others) => this.screened(others), this.effort.sweeps);
    const design = sketch === start ? undefined : this.designWith(sketch);
    if (design) options.push({ design, score: position.scoreOf(design, position.evaluate(design)) });
    position.moveTo(options.reduce((a, b) => (b.score > a.score ? b : a)).design);
  }

  /** Runs a shuttle more often for as long as that pays. */
  quicken(addition: Addition): void {
    const { position, sketches } = this;
    if (addition.kind !== 'shuttle') return;
    const rest = without(position.design, addition);
    const { perHour } = addition;
    const rates = [1.25, 1.6, 2].map((factor) => factor * perHour).filter((rate) => rate <= PER_HOUR.most);
    const quicker = rates.map((rate) => sketches.atRate(addition, rate));
    const options = position.screen(quicker).map((values, i) => {
      const design = withAddition(rest, quicker[i]);
      return { design, score: position.scoreOf(design, values) };
    });
    position.moveTo(
      options.reduce((a, b) => (b.score > a.score ? b : a), { design: position.design, score: position.score }).design,
    );
  }

  /** A seed's frequency is a guess, so its buses are priced no higher than at the budget. */
  private priceOf(buses: number): number {
    const { pricing, overdraft } = this.position;
    return buses * pricing.at(Math.max(overdraft, Math.min(0, overdraft + buses / 2)));
  }

  private ranked(): Seed[] {
    const surplus = ({ worth, buses, addition }: Seed): number => worth - this.priceOf(buses) - this.rent(addition);
    return this.seeds
      .map((seed) => ({ seed, surplus: surplus(seed) }))
      .filter((entry) => entry.surplus > -Infinity)
      .sort((a, b) => b.surplus - a.surplus)
      .map(({ seed }) => seed);
  }

  /** The best seeds that start from different places. */
  private varied(seeds: readonly Seed[], count: number): Seed[] {
    const origin = ({ sketch }: Seed): unknown => sketch.terminal ?? sketch.sites[0];
    return seeds.filter((seed, i) => seeds.findIndex((other) => origin(other) === origin(seed)) === i).slice(0, count);
  }

  private plant(sketches: readonly Sketch[]): void {
    const seeds = sketches.flatMap((sketch) => {
      const addition = this.sketches.additionOf(sketch);
      return addition ? [{ sketch, addition, worth: 0, buses: 0 }] : [];
    });
    this.rescreen(seeds);
    this.seeds.push(...seeds);
  }

  private rescreen(seeds: readonly Seed[]): void {
    const { design, values, valuation } = this.position;
    const before = valuation.worth(design, values);
    this.position.screen(seeds.map(({ addition }) => addition)).forEach((screened, i) => {
      seeds[i].worth = valuation.worth(withAddition(design, seeds[i].addition), screened) - before;
      seeds[i].buses = valuation.need(valuation.graph.addition(seeds[i].addition, design));
    });
  }

  private screened(sketches: readonly Sketch[]): number[] {
    const { position } = this;
    const scores = sketches.map(() => -Infinity);
    const open = (position.work.isOver ? [] : sketches).flatMap((sketch, i) => {
      const addition = this.sketches.additionOf(sketch);
      const rent = addition ? this.rent(addition) : Infinity;
      return addition && rent < Infinity ? [{ addition, rent, i }] : [];
    });
    position.screen(open.map(({ addition }) => addition)).forEach((values, k) => {
      scores[open[k].i] = position.scoreOf(withAddition(position.design, open[k].addition), values) - open[k].rent;
    });
    return scores;
  }

  /** Infinite where the terminal has an extension already, or too few trips would run it. */
  private rent(addition: Addition): number {
    if (addition.kind === 'shuttle') return 0;
    const terminalOf = (other: Addition): unknown => this.sketches.sketchOf(other).terminal;
    const taken = this.position.design.additions.some(
      (other) => other.kind === 'extension' && terminalOf(other) === terminalOf(addition),
    );
    const tooRare = this.position.valuation.graph.addition(addition, this.position.design).perHour < FEWEST_EXTENDED_PER_HOUR;
    return taken || tooRare ? Infinity : this.slots.rent(addition.route);
  }

  private designWith(sketch: Sketch): Design | undefined {
    const addition = this.sketches.additionOf(sketch);
    const design = addition && withAddition(this.position.design, addition);
    return design && addition.kind === 'extension' ? this.slots.fit(design, addition.route) : design;
  }
}
