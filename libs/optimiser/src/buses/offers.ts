import { lengthOf, type Course, type Offer, type Spell, type Vehicle } from '#blocking';
import { groupBy } from '#collections';
import { HOUR, MINUTE } from '#time';
import type { Evaluation, Solution } from '../evaluator.js';
import type { Model } from '../model.js';
import { harmPriceOf, orderPriceOf } from '../objective.js';
import { OBJECTIVE, OFFERS, OUTLINE, PENALTIES } from '../parameters.js';
import type { Random } from '../random.js';
import { secondsIn } from '../survey/scale.js';
import { Availability } from './availability.js';
import { Bids, NO_BID, type Assignment, type Bid, type Market } from './bids.js';
import type { Lender } from './lending.js';
import { Worth } from './worth.js';

export const overlap = (a: Offer, b: Offer): boolean => a.spell === b.spell && a.first <= b.next && b.first <= a.next;

/** Those of the `freed` bus are left out. */
export const assignmentsOf = (solution: Solution, freed?: Vehicle): Assignment[] =>
  solution.flatMap(({ course, orders }) =>
    orders.flatMap(({ offer }) => (offer.spell.vehicle === freed ? [] : { course, offer })),
  );

/** Finds the buses that are most worth taking for some courses. Its sums only rank them: the evaluator decides. */
export class Offers {
  readonly availability: Availability;
  readonly bids: Bids;
  readonly worth: Worth;
  /** The spells that `find` draws from. */
  promising: readonly Spell[];

  constructor(
    private readonly model: Model,
    readonly lender: Lender,
    /** The spells that may be given an order. */
    readonly spells: readonly Spell[],
  ) {
    this.availability = new Availability(model, lender.limits.keepOperators);
    this.bids = new Bids(lender, this.availability);
    this.worth = new Worth(model, this.availability);
    this.promising = spells;
  }

  mayRun(spell: Spell, course: Course): boolean {
    return this.availability.mayRun(spell, course);
  }

  hasBusesOf(operator: string): boolean {
    return this.spells.some((spell) => this.availability.mayWorkFor(spell, operator));
  }

  /** The offers of the best of a sample of buses, in the place of the `freed` one. They vary, so that proposals do. */
  find(course: Course, current: Evaluation, random: Random, freed?: Vehicle): Offer[] {
    const scale = random.between(OFFERS.worth.least, OFFERS.worth.most);
    const market = this.marketOf([course], assignmentsOf(current.solution, freed), current, scale);
    const spells = this.promising.filter(
      ({ vehicle }) => vehicle !== freed && (vehicle.kind === 'spare' || random.next() * this.promising.length < OFFERS.sampled),
    );
    return this.bestAmong(spells, market, { random }).assignments.map(({ offer }) => offer);
  }

  /**
   * Branch and bound over the spells. With `random`, some of each one's value is taken off. `ceilings` keeps the values that were
   * found, for a caller who only adds buses, so that none can rise.
   */
  bestAmong(
    spells: readonly Spell[],
    market: Market,
    { random, ceilings }: { random?: Random; ceilings?: Map<Spell, number> } = {},
  ): Bid {
    const { told } = market.lending;
    const price = told.size < this.lender.mostTold ? orderPriceOf(this.model.stakes) : Infinity;
    const ranked: { spell: Spell; due: number; factor: number; bound: number }[] = [];
    for (const spell of spells) {
      const due = told.has(spell.vehicle) ? 0 : price;
      const ceiling = ceilings?.get(spell) ?? Infinity;
      const bound = due < ceiling ? Math.min(ceiling, this.bids.boundOf(spell, market)) - due : 0;
      const factor = 1 - OFFERS.noise * (random?.next() ?? 0);
      if (bound > 0) ranked.push({ spell, due, factor, bound: factor * bound });
    }
    let best = NO_BID;
    for (const { spell, due, factor, bound } of ranked.sort((a, b) => b.bound - a.bound)) {
      if (bound <= best.value) break;
      const { assignments, value } = this.bids.bestOf(spell, market);
      ceilings?.set(spell, value);
      if (factor * (value - due) > best.value) best = { assignments, value: factor * (value - due) };
    }
    return best;
  }

  /** The market beside some assignments. What only a timetable shows, such as the riders helped, is taken from `like`. */
  marketOf(courses: readonly Course[], assigned: readonly Assignment[], like: Evaluation, scale = 1): Market {
    const { model, lender, worth } = this;
    const { settings, scheduler } = model.problem;
    const offers = assigned.map(({ offer }) => offer);
    const lending = lender.lendingOf(offers, like.gains);
    for (const { kind, route } of courses) if (kind === 'extension') lending.lines.add(route);
    const seconds = secondsIn(scheduler.spans);
    const countsMetres = !lender.limits.allowAddedKilometres;
    const metres = countsMetres
      ? (like.extraKmPerHour * 1000 * seconds) / HOUR + this.metresOf(assigned) - this.metresOf(assignmentsOf(like.solution))
      : 0;
    const helped = like.solution.length > 0 ? like.helped : Infinity;
    return {
      courses: courses.map((course) => {
        if (!worth.knows(course)) this.fit(course, like.solution);
        const own = offers.filter((_, i) => assigned[i].course === course);
        return { course, upTo: worth.upTo(course, own, scale), metres: countsMetres ? this.metresAMinute(course) : 0 };
      }),
      lending,
      taken: groupBy(offers, ({ spell }) => spell),
      harm: {
        free: Math.max(0, OBJECTIVE.harmedPerHelped * helped - lending.harmed),
        price: harmPriceOf(settings, model.stakes),
      },
      metres: { free: Math.max(0, -metres), price: countsMetres ? (PENALTIES.kilometre / 1000) * (HOUR / seconds) : 0 },
    };
  }

  private fit(course: Course, solution: Solution): void {
    const { outlines } = this.model;
    const own = solution.find((measure) => measure.course === course);
    const others = solution.filter((measure) => measure !== own).map((measure) => outlines.outlineOf(measure));
    this.worth.fit(course, own ? outlines.outlineOf(own).buses : OUTLINE.trialBuses, others);
  }

  private metresAMinute(course: Course): number {
    const { scheduler } = this.model.problem;
    const metres = course.ways.reduce((sum, way) => sum + lengthOf(scheduler.times.timetable, way), 0);
    return (metres * MINUTE) / scheduler.cycleOf(course, scheduler.spans[0].from);
  }

  /** Roughly, added less missed. */
  private metresOf(assigned: readonly Assignment[]): number {
    return assigned.reduce((sum, { course, offer }) => {
      const [from, until] = this.availability.spanOf(offer, course);
      return this.lender
        .pricesOf(offer)
        .reduce((net, { metres }) => net - metres, sum + (until - from) * this.metresAMinute(course));
    }, 0);
  }
}
