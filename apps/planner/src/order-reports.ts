import { Injectable } from '@nestjs/common';
import type { Absence } from '#dispatch';
import type { Command, Order, Plan } from '#events';
import { Notifier, type Notice } from '#service';
import { blockName, busName, counted, inSentence, leftoverAdvice, listed } from '#wording';
import { Assignment } from './assignment.js';

const CAUSES: Record<Absence['cause'], string> = {
  astray: 'is not on its way to its added trip',
  cancelled: 'has had its block cancelled by the agency',
  missing: 'is missing from the agency’s feeds',
};

function nameOf({ bus, vehicle, line }: Pick<Order, 'bus' | 'vehicle' | 'line'>): string {
  const details = [vehicle !== undefined && inSentence(blockName(bus)), line !== undefined && `line ${line}`].filter(Boolean);
  return `${busName({ bus, vehicle })}${details.length > 0 ? ` (${details.join(', ')})` : ''}`;
}

function sequelFor(plan: Plan | undefined): string {
  return `Its added trips are withdrawn${plan?.stage === 'withdrawn' ? '' : ', and the planner looks for another bus'}.`;
}

/** What the planner tells the operator about one network's drivers. */
@Injectable()
export class OrderReports {
  private readonly network: string;

  constructor(
    { network }: Assignment,
    private readonly notifier: Notifier,
  ) {
    this.network = network.id;
  }

  refused({ id }: Command, order: Order, plan: Plan | undefined): Promise<void> {
    const message =
      order.kind === 'stand-down'
        ? `${nameOf(order)} refused to stand down, and keeps its last order.`
        : `${nameOf(order)} refused its order. ${sequelFor(plan)}`;
    return this.warn(plan, { kind: 'order-refused', message, commandId: id, occasion: id });
  }

  absent({ bus, from, cause }: Absence, order: Order | undefined, plan: Plan): Promise<void> {
    const message = `${nameOf(order ?? { bus })} ${CAUSES[cause]}. ${sequelFor(plan)}`;
    return this.warn(plan, { kind: 'bus-astray', message, occasion: from });
  }

  overdue(orders: readonly Order[], plan: Plan | undefined): Promise<void> {
    const buses = listed(orders.map((order) => inSentence(busName(order))));
    const news = `${counted(orders.length, 'order is', 'orders are')} overdue, with no answer from ${buses}.`;
    const message = [news, leftoverAdvice(orders, plan)].filter(Boolean).join(' ');
    return this.warn(plan, { kind: 'order-overdue', message, occasion: orders.map(({ id }) => id).join() });
  }

  private warn(plan: Plan | undefined, notice: Omit<Notice, 'network' | 'severity'>): Promise<void> {
    return this.notifier.notify({
      network: this.network,
      severity: 'warning',
      planId: plan?.id,
      outageIds: plan?.outageIds,
      ...notice,
    });
  }
}
