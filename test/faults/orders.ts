import { expect } from 'vitest';
import { groupBy } from '#collections';
import { acceptedPart, assignmentsOf, boardOf } from '#dispatch';
import type { Order } from '#events';
import type { Deployment } from '#testing/deployment';
import { doubleBookings } from './checks.js';

const tripsIn = (assignments) => assignments.flatMap(({ block, added }) => added.map(({ id }) => `${id} on ${block.id}`)).sort();

/**
 * One driver refuses a new order, and the others accept, also those who get its work. Every command is sent twice. `fault` comes
 * while the first answers are on their way. Gives the board once every trip of the plan is accepted.
 */
export async function answerOrders(deployment: Deployment, step: number, alertId: string | undefined, fault = async () => {}) {
  const last = () => deployment.events('orders', 'a').at(-1);
  const settled = (what: string, isDone: (orders: Order[], memo) => boolean) =>
    deployment.until(what, () => {
      const [plan, board] = [deployment.planFor('a', alertId), last()];
      const isCurrent = plan !== undefined && board?.planId === (plan?.id ?? null);
      return isCurrent && isDone(board.orders, deployment.events('plans', 'a').at(-1)!.memo) && board.orders;
    });
  const send = async (orders: Order[], answer: 'accepted' | 'refused') => {
    for (const { id: orderId } of [...orders, ...orders])
      await deployment.sendCommand('a', `${step} ${orderId}`, { type: 'answer-order', orderId, answer });
  };
  const isOpen = ({ status }: Order) => status === 'open';

  // When a closure shrinks, every accepted order may stand, and then none is open.
  const board = await settled('the board follows the plan', () => true);
  expect(board).not.toEqual([]);
  const open = board.filter(isOpen);
  const refused = open.filter(({ kind, measureIds }) => kind === 'new' && measureIds.length > 0).slice(-1);
  const sent = send(
    open.filter((order) => !refused.includes(order)),
    'accepted',
  ).then(() => send(refused, 'refused'));
  await Promise.all([sent, fault()]);
  const next = await settled(
    'the answers are taken',
    (orders, memo) =>
      refused.every(({ bus }) => memo.question.struck.some((strike) => strike.bus === bus)) &&
      open.every(({ id }) => !orders.some((order) => order.id === id && isOpen(order))),
  );
  await send(next.filter(isOpen), 'accepted');
  const orders = await settled('every order is answered', (all) => !all.some(isOpen));

  const plan = deployment.planFor('a', alertId);
  const accepted = boardOf(last()).accepted.map(({ assignment }) => assignment);
  expect(tripsIn(accepted)).toEqual(tripsIn(plan ? assignmentsOf(plan.buses) : []));
  return orders;
}

/** A sentence for each answer that was lost or taken twice, each order that came again, and each trip that two buses had. */
export function orderFaults(deployment: Deployment): string[] {
  const plans = new Map(deployment.events('plans').map(({ plan }) => [plan?.id, plan]));
  const accepted = new Set<string>();
  const faults = deployment.events('orders').flatMap((event) => {
    const { orders, planId } = event;
    const reopened = orders.filter(({ id, status }) => status !== 'accepted' && accepted.has(id));
    for (const { id, status } of orders) if (status === 'accepted') accepted.add(id);
    const part = planId === null ? null : acceptedPart(plans.get(planId)!, boardOf(event));
    return [
      ...reopened.map(({ id }) => `${id} came again after it was accepted`),
      ...(new Set(orders.map(({ bus }) => bus)).size < orders.length ? ['a bus had two orders'] : []),
      ...(part ? doubleBookings(part) : []),
    ];
  });
  const notices = deployment.events('notifications');
  const refusals = groupBy(
    notices.filter(({ kind }) => kind === 'order-refused'),
    ({ commandId }) => commandId,
  );
  return [
    ...faults,
    ...notices.filter(({ kind }) => kind === 'command-refused').map(({ commandId, message }) => `${commandId}: ${message}`),
    ...[...refusals].filter(([, all]) => all.some(({ id }) => id !== all[0].id)).map(([id]) => `${id} was taken twice`),
    ...(refusals.size === 0 ? ['no refusal was told'] : []),
  ];
}
