import { acceptedPart, boardOf } from '#dispatch';
import type { OrdersEvent, Plan } from '#events';

/** The part of a plan that riders may see. It stays the same object while it is the same, since work on it is kept by object. */
export class AcceptedPlans {
  orders?: OrdersEvent;
  private last?: { plan: Plan; orders?: OrdersEvent; part: Plan };
  private readonly wholes = new WeakMap<Plan, Plan>();

  constructor(private readonly waitsForAcceptance: boolean) {}

  partOf(plan: Plan | null): Plan | null {
    if (!plan || !this.waitsForAcceptance) return plan;
    const { orders } = this;
    const known = this.last?.plan === plan ? this.last : undefined;
    if (known && known.orders === orders) return known.part;
    const made = acceptedPart(plan, boardOf(orders))!;
    const part = made.id === known?.part.id ? known.part : made;
    this.wholes.set(part, plan);
    this.last = { plan, orders, part };
    return part;
  }

  /** Drivers must be able to read the orders that they have not accepted yet. */
  wholeOf(part: Plan | null): Plan | null {
    return part && (this.wholes.get(part) ?? part);
  }
}
