import {
  arrivalOf,
  durationOf,
  firstStop,
  lastStop,
  operatorOf,
  type Course,
  type Offer,
  type Spell,
  type Vehicle,
} from '#blocking';
import { entryOf, groupBy } from '#collections';
import { metresBetween } from '#geo';
import type { StopIndex } from '#schedule';
import { HOUR, MINUTE, type EpochSeconds, type Seconds } from '#time';
import type { Evaluation, Evaluator } from './evaluator.js';
import type { Model } from './model.js';
import { ridersWeightOf } from './objective.js';
import { OFFERS, PENALTIES } from './parameters.js';
import type { Random } from './random.js';
import { isDuring, secondsIn } from './survey/scale.js';

interface Bid {
  readonly offers: Offer[];
  readonly value: number;
}

/** What it takes a bus to join a course: the rough deadhead from each stop, and the time lost once there. */
interface Access {
  readonly course: Course;
  readonly deadheads: Map<StopIndex, Seconds>;
  readonly setUp: Seconds;
}

const NO_BID: Bid = { offers: [], value: 0 };

export const overlap = (a: Offer, b: Offer): boolean => a.spell === b.spell && a.first <= b.next && b.first <= a.next;

/** For each minute from the survey's start, the share of what is at stake that falls before it. */
function stakeByMinute({ problem, reach: { loss }, origin, stakes }: Model): Float64Array {
  const { spans } = problem.scheduler;
  const { parties, normalSeconds, loading } = problem.riders;
  const delays = loss.hourLosses.map(() => 0);
  parties.forEach(({ leave, riders }, i) => {
    if (isDuring(spans, leave)) delays[loss.hourOf(leave)] += riders * Math.max(0, loading.seconds[i] - normalSeconds[i]);
  });
  const weight = ridersWeightOf(problem.settings);
  const hours = Array.from({ length: Math.ceil((spans[spans.length - 1].until - origin) / MINUTE) }, (_, minute) =>
    isDuring(spans, origin + minute * MINUTE) ? loss.hourOf(origin + minute * MINUTE) : -1,
  );
  const minutesOf = delays.map((_, hour) => hours.filter((other) => other === hour).length);
  const upTo = new Float64Array(hours.length + 1);
  hours.forEach((hour, minute) => {
    const stake =
      hour < 0
        ? 0
        : ((weight * delays[hour]) / Math.max(1, stakes.delay) + (1 - weight) * loss.hourLosses[hour]) / minutesOf[hour];
    upTo[minute + 1] = upTo[minute] + stake;
  });
  return upTo.map((stake) => stake / (upTo[hours.length] || 1));
}

/** Finds the buses that are most worth taking for a course. Its sums only rank them: the evaluator decides. */
export class Offers {
  /** What a bus won on the last course that was tried out. A course with too few buses shows less than it could. */
  trialWorth = 0;
  private readonly stakeUpTo: Float64Array;
  private readonly costs = new Map<Spell, number[]>();
  private readonly accesses = new WeakMap<Course, Access>();
  private access?: Access;
  private readonly byOperator = new Map<string, Spell[]>();
  private readonly pace: number;
  /** Where no kilometre may be added: what each metre that is added costs, and each that is missed saves. */
  private readonly metrePrice: number;
  private readonly extra: Float32Array;

  constructor(
    private readonly model: Model,
    private readonly evaluator: Evaluator,
    /** The spells that may be given an order. */
    readonly spells: readonly Spell[],
  ) {
    const { times, spans } = model.problem.scheduler;
    this.stakeUpTo = stakeByMinute(model);
    this.pace = times.roughPace(spans[0].from + HOUR);
    this.metrePrice = evaluator.limits.allowAddedKilometres ? 0 : (PENALTIES.kilometre / 1000) * (HOUR / secondsIn(spans));
    this.extra = new Float32Array(evaluator.prices.cellWorth.length);
  }

  /** The share of the outage that an offer covers, by what is at stake. */
  shareOf(offer: Offer): number {
    const { spell, next } = offer;
    return (
      this.stakeBefore(spell.trips[next]?.start ?? spell.dutyUntil) -
      this.stakeBefore(this.model.problem.scheduler.positionOf(offer).time)
    );
  }

  /** A guess at what one more bus for the whole outage would win. It varies, so that proposals do. */
  worthIn({ solution, won }: Evaluation, random: Random): number {
    const buses = solution.reduce((sum, { orders }) => orders.reduce((all, { offer }) => all + this.shareOf(offer), sum), 0);
    const mean = Math.max(this.trialWorth, buses > 0 ? won / buses : this.trialWorth || OFFERS.firstWorth);
    const metres = secondsIn(this.model.problem.scheduler.spans) / this.pace;
    return mean * random.between(OFFERS.worth.least, OFFERS.worth.most) - this.metrePrice * metres * random.next();
  }

  mayRun(spell: Spell, course: Course): boolean {
    return this.mayWorkFor(spell, this.operatorOf(course));
  }

  hasBusesOf(operator: string): boolean {
    return this.spellsOf(operator).length > 0;
  }

  mayMiss({ spell, first, next }: Offer): boolean {
    return (
      first >= 0 &&
      first <= next &&
      next <= spell.trips.length &&
      this.costsOf(spell)
        .slice(first, next)
        .every((cost) => cost < Infinity)
    );
  }

  /** The offers of the best of a sample of buses, as if the `freed` one were not in the solution. */
  find(course: Course, current: Evaluation, random: Random, freed?: Vehicle): Offer[] {
    const taken = groupBy(
      current.solution.flatMap(({ orders }) => orders.map(({ offer }) => offer)),
      ({ spell }) => spell,
    );
    const isFull = current.told.size - (freed ? 1 : 0) >= this.evaluator.limits.busesTold;
    const all = this.spellsOf(this.operatorOf(course));
    const worth = this.worthIn(current, random);
    const found: Bid[] = [];
    for (const spell of all) {
      const isConsidered = isFull
        ? current.told.has(spell.vehicle)
        : spell.vehicle.kind === 'spare' || random.next() * all.length < OFFERS.sampled;
      if (!isConsidered || spell.vehicle === freed) continue;
      // The values are rough, so a bus that is overrated must not win every time.
      const { offers, value } = this.bestOf(spell, course, worth, taken.get(spell));
      if (value > 0) found.push({ offers, value: value * (1 - OFFERS.noise * random.next()) });
    }
    let best = NO_BID;
    // A surcharge is never negative, so those further down cannot win once one is good enough.
    for (const [rank, bid] of found.sort((a, b) => b.value - a.value).entries()) {
      if (bid.value <= best.value) break;
      const net = { offers: bid.offers, value: bid.value - this.surchargeOf(bid.offers, current) };
      const fitted = rank < OFFERS.shortened && net.value < bid.value ? this.shortened(net, course, worth, current, random) : net;
      if (fitted.value > best.value) best = fitted;
    }
    return best.offers;
  }

  /** The best of a bid and of the same with fewer trips missed, taken from one end of its longest offer. */
  private shortened(bid: Bid, course: Course, worth: number, current: Evaluation, random: Random): Bid {
    const longest = bid.offers.reduce((a, b) => (b.next - b.first > a.next - a.first ? b : a));
    const [others, fromStart] = [bid.offers.filter((offer) => offer !== longest), random.chance(0.3)];
    const missed = longest.next - longest.first;
    let best = bid;
    for (let step = Math.ceil(missed / 6), fewer = step; fewer <= missed && missed > 0; fewer += step) {
      const offers = [
        ...others,
        fromStart ? { ...longest, first: longest.first + fewer } : { ...longest, next: longest.next - fewer },
      ];
      const gross = offers.reduce((sum, offer) => sum + this.valueOf(offer, course, worth), 0);
      if (gross <= best.value) break;
      const value = gross - this.surchargeOf(offers, current);
      if (value > best.value) best = { offers, value };
    }
    return best;
  }

  private valueOf({ spell, first, next }: Offer, course: Course, worth: number): number {
    const seconds = this.stakeBefore(this.dueAt(spell, next, course)) - this.stakeBefore(this.freeAt(spell, first, course));
    return this.costsOf(spell)
      .slice(first, next)
      .reduce((value, cost) => value - cost, worth * seconds);
  }

  /** From when the bus is of use to the course if it leaves its block before a trip, and until when if it is back for one. */
  private freeAt(spell: Spell, first: number, course: Course): EpochSeconds {
    const { trips, position } = spell;
    const { setUp, deadheads } = this.accessOf(course);
    const before = trips[first - 1] as Spell['trips'][number] | undefined;
    return (
      (before ? arrivalOf(spell, before) : position.time) +
      this.deadhead(deadheads, course, before ? lastStop(before) : position.stop) +
      setUp
    );
  }

  private dueAt({ trips, dutyUntil }: Spell, next: number, course: Course): EpochSeconds {
    return next < trips.length
      ? trips[next].start - this.deadhead(this.accessOf(course).deadheads, course, firstStop(trips[next]))
      : dutyUntil;
  }

  private accessOf(course: Course): Access {
    if (this.access?.course !== course) {
      const setUp = OFFERS.setUpShare * durationOf({ timing: this.model.problem.scheduler.usualTiming(course, 0) });
      this.access = entryOf(this.accesses, course, () => ({ course, setUp, deadheads: new Map<StopIndex, Seconds>() }));
    }
    return this.access;
  }

  /** The spell's offers that give the course most time for their price, clear of those that are `taken`. */
  bestOf(spell: Spell, course: Course, worth: number, taken: readonly Offer[] = []): Bid {
    const { trips } = spell;
    const costs = this.costsOf(spell);
    // Dynamic programming over its trips: the best value with the bus on its block, and with it away since `first`.
    let [onBlock, away, first]: [Bid, Bid, number] = [NO_BID, NO_BID, 0];
    let awayValue = -Infinity;
    for (let next = 0; next <= trips.length; next++) {
      if (taken.length > 0 && taken.some((offer) => next >= offer.first && next <= offer.next)) {
        awayValue = -Infinity;
        continue;
      }
      const leaving = onBlock.value - worth * this.stakeBefore(this.freeAt(spell, next, course));
      if (leaving >= awayValue) [away, awayValue, first] = [onBlock, leaving, next];
      const value = awayValue + worth * this.stakeBefore(this.dueAt(spell, next, course));
      if (value > onBlock.value) onBlock = { offers: [...away.offers, { spell, first, next }], value };
      awayValue -= costs[next];
    }
    return onBlock;
  }

  /** What offers cost beyond the prices of their trips: by gaps that join up, and by the limits. */
  private surchargeOf(offers: readonly Offer[], { isMissed, quotasUsed, slack, lines }: Evaluation): number {
    const prices = offers.flatMap((offer) => this.evaluator.pricesOf(offer));
    const { extra } = this;
    const newLines = new Set(prices.map(({ route }) => route).filter((route) => !lines.has(route)));
    if (lines.size + newLines.size > (this.evaluator.limits.linesTouched ?? Infinity)) return Infinity;
    if (
      prices.some(
        ({ quota }) => quotasUsed[quota.index] + prices.filter((other) => other.quota === quota).length > quota.most + 1e-9,
      )
    )
      return Infinity;
    const own = new Set(prices.map(({ index }) => index));
    let surcharge = 0;
    for (const price of prices) {
      const factor =
        1 + OFFERS.stillWaitingShare * (isMissed[price.index - 1] + isMissed[price.index + 1] + Number(own.has(price.index + 1)));
      surcharge += (factor - 1) * this.evaluator.costOf(price);
      price.cells.forEach((cell, k) => (extra[cell] += factor * price.shares[k]));
    }
    for (const { cells } of prices) {
      for (const cell of cells) {
        surcharge += PENALTIES.tileLoss * Math.max(0, extra[cell] - Math.max(0, slack[cell]));
        extra[cell] = 0;
      }
    }
    return surcharge;
  }

  private costsOf(spell: Spell): number[] {
    return entryOf(this.costs, spell, () =>
      spell.trips.map((run) => {
        const price = this.evaluator.prices.find(run);
        return price ? this.evaluator.costOf(price) - this.metrePrice * price.metres : Infinity;
      }),
    );
  }

  private operatorOf({ route }: Course): string {
    return operatorOf(this.model.problem.scheduler.times.timetable.routes[route]);
  }

  private mayWorkFor(spell: Spell, operator: string): boolean {
    return !this.evaluator.limits.keepOperators || spell.operator === undefined || spell.operator === operator;
  }

  private spellsOf(operator: string): Spell[] {
    return entryOf(this.byOperator, operator, () => this.spells.filter((spell) => this.mayWorkFor(spell, operator)));
  }

  private deadhead(known: Map<StopIndex, Seconds>, course: Course, stop: StopIndex | undefined): Seconds {
    if (stop === undefined) return 0;
    const { stops } = this.model.problem.scheduler.times.timetable;
    let seconds = known.get(stop);
    if (seconds === undefined) {
      const metres = course.ways[0].stops.reduce(
        (least, call) => Math.min(least, metresBetween(stops[stop], stops[call])),
        Infinity,
      );
      known.set(stop, (seconds = this.pace * metres));
    }
    return seconds;
  }

  private stakeBefore(time: EpochSeconds): number {
    return this.stakeUpTo[Math.max(0, Math.min(this.stakeUpTo.length - 1, Math.round((time - this.model.origin) / MINUTE)))];
  }
}
