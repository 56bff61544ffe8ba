import type { Course, Measure, Vehicle } from '#blocking';
import { entryOf } from '#collections';
import { REPLAN } from './parameters.js';

export interface ChangeTerms {
  readonly worthChanging: number;
  /** The names of the buses whose drivers have accepted their orders. */
  readonly accepted?: ReadonlySet<string>;
  /** How many of them had work ahead, those included whose orders could not stand. */
  readonly acceptedAhead?: number;
  /** The measures on these courses may lose no bus, and none may run those. */
  readonly kept?: readonly Course[];
  readonly dropped?: readonly Course[];
  readonly mostChanged?: number;
}

/** The same solution, with every order one that a driver has. */
export function asStanding(solution: readonly Measure[]): readonly Measure[] {
  return solution.map(({ course, orders }) => ({ course, orders: orders.map((order) => ({ ...order, isStanding: true })) }));
}

const hasSameStops = ({ ways: [a] }: Course, { ways: [b] }: Course): boolean =>
  a.stops.length === b.stops.length && a.stops.every((stop, i) => stop === b.stops[i]);

/** The orders that drivers have, and what it costs to give any bus another. */
export class StandingOrders {
  private readonly buses = new Map<Vehicle, { orders: number; price: number }>();
  private readonly openPrice: number;
  private readonly isAccepted: (vehicle: Vehicle) => boolean;
  /** How many accepted orders can be changed at the usual price. */
  private readonly bearable: number;

  /** Every order of the solution must be standing. */
  constructor(
    readonly solution: readonly Measure[],
    private readonly terms: ChangeTerms,
  ) {
    const { worthChanging, accepted, kept } = terms;
    this.openPrice = REPLAN.price.open * worthChanging;
    this.isAccepted = ({ name }) => accepted?.has(name) ?? false;
    for (const { course, orders } of solution) {
      for (const { vehicle } of orders.map(({ offer }) => offer.spell)) {
        const price = this.isAccepted(vehicle) ? REPLAN.price.accepted * worthChanging : this.openPrice;
        const bus = entryOf(this.buses, vehicle, () => ({ orders: 0, price }));
        bus.orders++;
        if (kept?.includes(course)) bus.price = Infinity;
      }
    }
    const stand = [...this.buses.keys()].filter(this.isAccepted).length;
    const lost = terms.acceptedAhead === undefined ? 0 : terms.acceptedAhead - stand;
    this.bearable = Math.floor(REPLAN.bearableShare * (stand + lost)) - lost;
  }

  /** The price of the calls that a solution needs. It is Infinity for one that the terms forbid. */
  priceOf(solution: readonly Measure[]): number {
    const { dropped = [], mostChanged = Infinity } = this.terms;
    // An order that is not standing makes the count wrong for good.
    const counts = new Map<Vehicle, number>();
    for (const { course, orders } of solution) {
      if (dropped.some((other) => hasSameStops(course, other))) return Infinity;
      for (const { offer, isStanding } of orders)
        counts.set(offer.spell.vehicle, (counts.get(offer.spell.vehicle) ?? 0) + (isStanding ? 1 : Infinity));
    }
    const changed = [...this.buses].filter(([vehicle, { orders }]) => counts.get(vehicle) !== orders);
    const fresh = [...counts.keys()].filter((vehicle) => !this.buses.has(vehicle)).length;
    if (changed.length + fresh > mostChanged) return Infinity;
    const beyond = changed.filter(([vehicle]) => this.isAccepted(vehicle)).length - Math.max(0, this.bearable);
    const surcharge =
      Math.min(REPLAN.price.mostSurcharge, Math.max(0, beyond) * REPLAN.price.beyondBearing) * this.terms.worthChanging;
    return changed.reduce((sum, [, { price }]) => sum + price, fresh * this.openPrice + surcharge);
  }
}
