/** The price of a bus falls no lower: one that wins less of the loss is better left where it is. */
export const LOWEST_PRICE = 0.0001;

const LEAST_SPREAD = 3;
const SPREAD_OF_BUSES_MOVED = 0.6;
/** Beyond this many spreads from the budget, the price stays as it is. */
const MOST_SPREADS = 2;

/**
 * The share of the loss that a bus must win where it is used. It rises as a design goes over the budget and falls while buses
 * are left (an exponential multiplier), so that no one move strays far from the budget.
 */
export class Price {
  /** `atBudget` holds where the buses just suffice; the price is e times that at `spread` buses over. */
  constructor(
    readonly atBudget = LOWEST_PRICE,
    private readonly spread = LEAST_SPREAD,
  ) {}

  static of(atBudget: number, busesMoved: number): Price {
    return new Price(Math.max(LOWEST_PRICE, atBudget), Math.max(LEAST_SPREAD, SPREAD_OF_BUSES_MOVED * busesMoved));
  }

  /** Of one more bus. */
  at(overdraft: number): number {
    return this.atBudget * Math.exp(this.spreads(overdraft));
  }

  /** Of all the buses over the budget; negative where some are left. */
  total(overdraft: number): number {
    const price = this.at(overdraft);
    return (price - this.atBudget) * this.spread + price * (overdraft - this.spreads(overdraft) * this.spread);
  }

  private spreads(overdraft: number): number {
    return Math.max(-MOST_SPREADS, Math.min(MOST_SPREADS, overdraft / this.spread));
  }
}
