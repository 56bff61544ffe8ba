import { randomLcg } from 'd3-random';
import type { TileValues } from '#accessibility';
import { NO_CHANGE, touchedRoutes, type Design } from '#dispatch';
import type { Seconds } from '#time';
import type { Problem } from '../problem.js';
import { balanced } from './balance.js';
import { Lending } from './lending.js';
import { LineSlots } from './line-slots.js';
import { Position, Work } from './position.js';
import { LOWEST_PRICE } from './price.js';
import { Routing, type RoutingEffort } from './routing.js';
import { seedsOf } from './seeds.js';
import { SitePool } from './site-pool.js';
import { Sketches } from './sketch.js';
import { Valuation } from './valuation.js';

export interface SearchEffort extends RoutingEffort {
  /** In exact evaluations. */
  readonly work: number;
  readonly seeds: number;
  readonly lenders: number;
  readonly sitesOfEachKind: number;
  readonly passes: number;
  /** The most that a lending line's riders may wait longer. */
  readonly longestAddedWait: Seconds;
}

/** A design within the budget. */
export interface Found {
  readonly design: Design;
  readonly values: TileValues;
  readonly worth: number;
}

const PRICE_STEP = 0.6;
/** A pass that wins less than this share of the loss has found all that is near. */
const IDLE_GAIN = 0.002;
const MOST_PRICE_STEPS = 16;

/**
 * Searches on accessibility itself. A price on buses ties its two halves together: lines lend the buses that do less than the
 * price, extensions and shuttles take those that would do more, and the price moves until the two meet the budget.
 */
export class Search {
  readonly valuation: Valuation;
  /** Best first. */
  found: Found[];
  private readonly position: Position;
  private readonly sketches: Sketches;
  private readonly pool: SitePool;
  private readonly slots: LineSlots;
  private readonly routing: Routing;
  private readonly lending: Lending;
  private readonly random: () => number;

  /** `mustStop` is the safety net: once it says true, the search ends with what it has. */
  constructor(
    private readonly problem: Problem,
    private readonly effort: SearchEffort,
    private readonly inForce: Design,
    mustStop: () => boolean,
  ) {
    const { ground, settings } = problem;
    this.valuation = new Valuation(problem, inForce);
    this.position = new Position(problem, this.valuation, new Work(effort.work, screenCost(problem), mustStop));
    this.sketches = new Sketches(problem);
    this.pool = new SitePool(problem, this.sketches.sites, effort.sitesOfEachKind);
    this.slots = new LineSlots(this.position);
    this.routing = new Routing(this.position, this.sketches, this.pool, this.slots, effort);
    this.lending = new Lending(this.position, this.slots, effort.longestAddedWait);
    this.random = randomLcg(Math.abs(settings.search.seed));
    const values = ground.disrupted.accessibility;
    this.found = [{ design: NO_CHANGE, values, worth: this.valuation.worth(NO_CHANGE, values) }];
  }

  /** Builds a design from the one in force and improves it. `rivals` are other designs to go on from, should one of them be better. */
  run(rivals: readonly Design[] = []): void {
    const { position, effort, inForce: start } = this;
    for (const design of [start, ...rivals]) this.consider(design);
    position.moveTo(start);
    this.routing.sow(seedsOf(this.pool, effort.seeds, this.random));
    this.auction();
    this.consider(position.design);
    if (this.found[0].design !== NO_CHANGE && effort.passes > 0) position.moveTo(this.found[0].design);
    for (let pass = 0; pass < effort.passes && !position.work.isOver; pass++) {
      const before = position.score;
      const isStuck = this.improve() < before + IDLE_GAIN;
      if (isStuck && !position.work.isOver) this.shake(this.found[0].design);
    }
  }

  /** Other designs that share a part of `design`, whatever the graph makes of them. */
  variantsOf(design: Design): Found[] {
    const { work } = this.position;
    work.allowed = work.done + this.effort.work / 6;
    this.shake(design);
    const built = this.consider(this.position.design);
    this.improve();
    return [built, this.consider(this.position.design)].filter((found) => found !== undefined);
  }

  /** Goes on from `design` with tiles held to higher floors, where its timetable left them worse off than the graph said. */
  repair(design: Design, shortfalls: ReadonlyMap<number, number>): Found {
    const { position, valuation } = this;
    position.work.allowed = position.work.done + this.effort.work / 10;
    position.moveTo(design);
    for (const [tile, share] of shortfalls) {
      const ceiling = this.problem.ground.disrupted.accessibility[tile];
      valuation.floors[tile] = Math.max(valuation.floors[tile], Math.min(ceiling, position.values[tile] * (1 + share)));
    }
    this.found = this.found.map((found) => ({ ...found, worth: valuation.worth(found.design, found.values) }));
    this.slots.forget();
    this.lending.remeasure();
    this.lending.adjust();
    return this.consider(position.design) ?? this.found[0];
  }

  close(): void {
    this.position.release();
  }

  /** Lowers the price from where nothing pays, until the additions want every bus that can be had. */
  private auction(): void {
    const { position, routing, lending, effort } = this;
    position.setPrice(routing.bestReturn * PRICE_STEP);
    lending.survey(effort.lenders, this.operators());
    lending.remeasure();
    for (let step = 0; step < MOST_PRICE_STEPS && !position.work.isOver; step++) {
      lending.adjust();
      for (const addition of position.design.additions) if (position.overdraft < 0) routing.quicken(addition);
      while (position.overdraft < 0 && routing.addOne()) lending.adjust();
      if (position.overdraft >= 0 || position.pricing.atBudget === LOWEST_PRICE) break;
      position.setPrice(Math.min(position.price, position.pricing.atBudget * PRICE_STEP));
    }
    position.setPrice(position.price);
  }

  /** Builds anew around half of a design's additions. */
  private shake(design: Design): void {
    const { position, routing } = this;
    const first = Math.floor(this.random() * design.additions.length);
    position.moveTo({ ...design, additions: design.additions.filter((_, i) => i !== first && this.random() < 0.5) });
    // Built for gain alone, the new additions take shapes that stations can be worked into, which the cheapest cover seldom has.
    this.valuation.mindsCover = this.random() < 0.5;
    routing.sow(seedsOf(this.pool, this.effort.seeds / 3, this.random));
    while (position.overdraft < 0 && routing.addOne());
    this.valuation.mindsCover = true;
  }

  /** One pass over every part of the design. Returns its score before the price moves. */
  private improve(): number {
    const { position, routing, lending, effort } = this;
    this.slots.forget();
    for (const addition of position.design.additions) {
      if (!position.work.isOver && position.design.additions.includes(addition)) routing.reshape(addition);
    }
    routing.sow(seedsOf(this.pool, effort.seeds / 3, this.random));
    while (!position.work.isOver && routing.addOne());
    lending.survey(Math.ceil(effort.lenders / 4), this.operators());
    lending.remeasure();
    lending.adjust();
    this.consider(position.design);
    const { score } = position;
    position.setPrice(Math.sqrt(position.price * position.pricing.atBudget));
    return score;
  }

  /** The operators that have a use for buses. */
  private operators(): Set<string> {
    const routes = [...this.position.design.additions.map(({ route }) => route), this.sketches.shuttleRoute?.index ?? []].flat();
    return new Set(routes.map((route) => this.problem.buses.operatorOf(route)));
  }

  private consider(candidate: Design): Found | undefined {
    const { limits } = this.problem.settings;
    const allowed =
      touchedRoutes(candidate).size <= limits.linesTouched &&
      [...candidate.frequencies.values()].every((f) => f >= limits.keepDepartures);
    const design =
      allowed && candidate !== NO_CHANGE ? balanced(this.position, this.sketches, this.lending, candidate) : undefined;
    if (!design) return undefined;
    const values = this.position.evaluate(design);
    const found = { design, values, worth: this.valuation.worth(design, values) };
    const isSame = (other: Found): boolean =>
      Math.abs(other.worth - found.worth) < IDLE_GAIN && other.design.additions.length === design.additions.length;
    if (this.found.some((other) => isSame(other) && other.worth >= found.worth)) return found;
    this.found = [...this.found.filter((other) => !isSame(other) || other.design === NO_CHANGE), found].sort(
      (a, b) => b.worth - a.worth,
    );
    return found;
  }
}

/** A screen against an exact evaluation: the first grows with the tiles twice over, the second with tiles times stops. */
function screenCost({ ground }: Problem): number {
  return Math.min(0.2, (0.1 * ground.tiles.length + 20) / ground.stopCount);
}
