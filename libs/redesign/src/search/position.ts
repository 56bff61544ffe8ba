import type { Scenario, TileValues } from '#accessibility';
import { NO_CHANGE, touchedRoutes, type Addition, type Design } from '#dispatch';
import type { RouteIndex } from '#schedule';
import type { Problem } from '../problem.js';
import { Price } from './price.js';
import type { Valuation } from './valuation.js';

/** The search is bounded by this count and not by the clock, so equal inputs give equal plans. The unit is one exact evaluation. */
export class Work {
  done = 0;
  private stopped = false;

  constructor(
    public allowed: number,
    private readonly screenCost: number,
    private readonly mustStop: () => boolean,
  ) {}

  get isOver(): boolean {
    return (this.stopped ||= this.mustStop()) || this.done >= this.allowed;
  }

  screened(count: number): void {
    this.done += count * this.screenCost;
  }
}

export const withAddition = (design: Design, addition: Addition): Design => ({
  ...design,
  additions: [...design.additions, addition],
});

export const without = (design: Design, addition: Addition): Design => ({
  ...design,
  additions: design.additions.filter((other) => other !== addition),
});

export function withFrequency(design: Design, route: RouteIndex, frequency: number): Design {
  const frequencies = new Map(design.frequencies).set(route, frequency);
  if (frequency === 1) frequencies.delete(route);
  return { ...design, frequencies };
}

export function withoutLine(design: Design, route: RouteIndex): Design {
  const additions = design.additions.filter((addition) => addition.kind === 'shuttle' || addition.route !== route);
  return withFrequency({ ...design, additions }, route, 1);
}

/** The design that the search stands on, and the price that it puts on a bus. */
export class Position {
  design: Design = NO_CHANGE;
  /** The buses by which the design is over the budget. */
  overdraft: number;
  pricing = new Price();
  private scenario: Scenario;

  constructor(
    readonly problem: Problem,
    readonly valuation: Valuation,
    readonly work: Work,
  ) {
    this.scenario = problem.ground.disrupted;
    this.overdraft = valuation.overdraft(NO_CHANGE);
  }

  get values(): TileValues {
    return this.scenario.accessibility;
  }

  get score(): number {
    return this.scoreOf(this.design, this.values);
  }

  /** Worth, less the price of the buses. */
  scoreOf(design: Design, values: TileValues): number {
    return this.valuation.worth(design, values) - this.pricing.total(this.valuation.overdraft(design));
  }

  /** Of one more bus. */
  get price(): number {
    return this.pricing.at(this.overdraft);
  }

  /** Sets the price at the budget, with a spread that suits the number of buses in play. */
  setPrice(atBudget: number): void {
    const spent = this.valuation.graph
      .parts(this.design)
      .reduce((sum, { part }) => sum + Math.max(0, this.valuation.need(part)), 0);
    this.pricing = Price.of(atBudget, spent - Math.min(0, this.overdraft));
  }

  /** For each addition, a lower bound on the accessibility with it. */
  screen(additions: readonly Addition[]): TileValues[] {
    this.work.screened(additions.length);
    return this.scenario.screenAll(additions.map((addition) => this.valuation.graph.addition(addition, this.design).lines));
  }

  evaluate(design: Design): TileValues {
    return this.evaluateAll([design])[0];
  }

  evaluateAll(designs: readonly Design[]): TileValues[] {
    this.work.done += designs.length;
    return this.scenario.evaluateAll(designs.map((design) => this.valuation.graph.change(this.design, design)));
  }

  moveTo(design: Design): void {
    if (design === this.design) return;
    this.work.done += 1.5;
    const next = this.scenario.apply(this.valuation.graph.change(this.design, design));
    this.release();
    [this.scenario, this.design, this.overdraft] = [next, design, this.valuation.overdraft(design)];
  }

  waitSensitivity(): Map<RouteIndex, number> {
    this.work.done += 3;
    return this.scenario.waitSensitivity(this.valuation.weights);
  }

  /** Whether `route` could be changed without passing the limit on lines touched. */
  hasRoomFor(route: RouteIndex): boolean {
    return touchedRoutes(this.design).add(route).size <= this.problem.settings.limits.linesTouched;
  }

  release(): void {
    if (this.scenario !== this.problem.ground.disrupted) this.scenario.release();
  }
}
