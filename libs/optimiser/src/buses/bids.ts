import type { Course, Offer, Spell } from '#blocking';
import { entryOf } from '#collections';
import { OFFERS, PENALTIES } from '../parameters.js';
import type { Availability } from './availability.js';
import type { Lender, Lending } from './lending.js';
import type { Price } from './prices.js';

/** An offer on a course, before it has trips. */
export interface Assignment {
  readonly course: Course;
  readonly offer: Offer;
}

/** Some work for one bus, and roughly what it adds to the score. */
export interface Bid {
  readonly assignments: readonly Assignment[];
  readonly value: number;
}

/** What a bus would win and cost beside the buses that are already out. */
export interface Market {
  /** What one more bus wins on each course up to each minute, and the metres that it drives there in a minute. */
  readonly courses: readonly { readonly course: Course; readonly upTo: Float64Array; readonly metres: number }[];
  readonly lending: Lending;
  readonly taken: ReadonlyMap<Spell, readonly Offer[]>;
  /** How many more riders may be harmed, and metres added, before each costs its price. */
  readonly harm: { readonly free: number; readonly price: number };
  readonly metres: { readonly free: number; readonly price: number };
}

export const NO_BID: Bid = { assignments: [], value: 0 };

/** Finds the best work for one bus, by dynamic programming over its trips. */
export class Bids {
  /** The bids that have been worked out in full so far. */
  count = 0;
  private readonly trips = new Map<Spell, { prices: (Price | undefined)[]; costs: number[] }>();
  /** By cell: what the offer in hand takes. */
  private readonly taking: Float32Array;

  constructor(
    private readonly lender: Lender,
    private readonly availability: Availability,
  ) {
    this.taking = new Float32Array(lender.prices.cellWorth.length);
  }

  mayMiss({ spell, first, next }: Offer): boolean {
    const { prices } = this.tripsOf(spell);
    return first >= 0 && first <= next && next <= prices.length && prices.slice(first, next).every(Boolean);
  }

  /** No bid of the spell is worth more than this, which leaves out the limits and is far quicker to find. */
  boundOf(spell: Spell, { courses }: Market): number {
    const { costs } = this.tripsOf(spell);
    let bound = 0;
    for (const { course, upTo } of courses) {
      const { free, due } = this.availability.minutesOf(spell, course);
      let onBlock = 0;
      for (let i = 0, away = -Infinity; i < free.length; away -= costs[i++]) {
        away = Math.max(away, onBlock - upTo[free[i]]);
        onBlock = Math.max(onBlock, away + upTo[due[i]]);
      }
      bound = Math.max(bound, onBlock);
    }
    return bound;
  }

  /** The spell's best offers for one of the courses, clear of those that are taken. */
  bestOf(spell: Spell, market: Market): Bid {
    this.count++;
    const { prices } = this.tripsOf(spell);
    const taken = market.taken.get(spell) ?? [];
    const isTaken = (at: number): boolean => taken.some(({ first, next }) => at >= first && at <= next);
    const courses = market.courses
      .map(({ course, upTo, metres }) => {
        const { free, due } = this.availability.minutesOf(spell, course);
        return { course, upTo, metres, free, due };
      })
      .filter(({ free }) => free.length > 0);
    const count = courses[0]?.free.length ?? 0;
    // For each course and position: the best bid that leaves the bus free to start on an offer there.
    const best = courses.map(() => Array<Bid>(count + 1).fill(NO_BID));
    for (let first = 0; first < count; first++) {
      const missed: Price[] = [];
      let [cost, harmed, metres] = [0, 0, 0];
      for (let next = first; next < count && cost < Infinity && !isTaken(next); next++) {
        const net = cost + market.harm.price * Math.max(0, harmed - market.harm.free);
        for (let i = 0; i < courses.length; i++) {
          const { course, upTo, free, due } = courses[i];
          const added = (due[next] - free[first]) * courses[i].metres - metres - market.metres.free;
          const { assignments, value: before } = best[i][first];
          const value = before + upTo[due[next]] - upTo[free[first]] - net - market.metres.price * Math.max(0, added);
          if (value > before && value > best[i][next + 1].value)
            best[i][next + 1] = { assignments: [...assignments, { course, offer: { spell, first, next } }], value };
        }
        const price = prices[next];
        if (!price) break;
        cost += this.costOfMissing(price, missed, market.lending);
        harmed += PENALTIES.harmedShare * price.harmed[market.lending.isMissed[price.index + 1]];
        metres += price.metres;
        missed.push(price);
      }
      for (const { cells } of missed) for (let k = 0; k < cells.length; k++) this.taking[cells[k]] = 0;
      for (const bids of best) if (bids[first].value > bids[first + 1].value) bids[first + 1] = bids[first];
    }
    return this.withinLimits(
      best.reduce((a, bids) => (bids[count].value > a.value ? bids[count] : a), NO_BID),
      market,
    );
  }

  /** Offers that each keep the limits may not do so together. The bid then has only the first. */
  private withinLimits(bid: Bid, { lending, courses }: Market): Bid {
    if (bid.assignments.length < 2) return bid;
    const missed = bid.assignments.flatMap(({ offer }) => this.lender.pricesOf(offer));
    if (missed.every((price, i) => this.isAllowed(price, missed.slice(0, i), lending))) return bid;
    const [{ course, offer }] = bid.assignments;
    const [from, until] = this.availability.spanOf(offer, course);
    const { upTo } = courses.find((each) => each.course === course)!;
    const value = this.lender.pricesOf(offer).reduce((rest, price) => rest - this.lender.costOf(price), upTo[until] - upTo[from]);
    return { assignments: [{ course, offer }], value: Math.min(value, bid.value) };
  }

  private isAllowed({ quota, route }: Price, others: readonly Price[], { quotasUsed, lines }: Lending): boolean {
    const { linesTouched } = this.lender.limits;
    let used = quotasUsed[quota.index] + 1;
    for (const other of others) if (other.quota === quota) used++;
    if (used > quota.most + 1e-9) return false;
    return linesTouched === undefined || new Set([...lines, route, ...others.map((other) => other.route)]).size <= linesTouched;
  }

  /** What one more missed trip costs: its price, more where gaps join up, and the penalty for tiles that it puts too low. */
  private costOfMissing(price: Price, others: readonly Price[], lending: Lending): number {
    if (!this.isAllowed(price, others, lending)) return Infinity;
    const { taking } = this;
    const { isMissed, slack } = lending;
    const { index, cells, shares } = price;
    let neighbours = isMissed[index - 1] + isMissed[index + 1];
    for (const other of others) if (other.index === index - 1) neighbours++;
    const factor = 1 + OFFERS.stillWaitingShare * neighbours;
    let tooLow = 0;
    for (let k = 0; k < cells.length; k++) {
      const over = (taking[cells[k]] += factor * shares[k]) - slack[cells[k]];
      if (over > 0) tooLow += Math.min(over, factor * shares[k]);
    }
    return factor * this.lender.costOf(price) + PENALTIES.tileLoss * tooLow;
  }

  private tripsOf(spell: Spell): { prices: (Price | undefined)[]; costs: number[] } {
    return entryOf(this.trips, spell, () => {
      const prices = spell.trips.map((run) => this.lender.prices.find(run));
      return { prices, costs: prices.map((price) => (price ? this.lender.costOf(price) : Infinity)) };
    });
  }
}
