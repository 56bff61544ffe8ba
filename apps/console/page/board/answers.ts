import type { Order } from '#events';
import { post, showFailure } from '../commands.js';
import { state, update, watch } from '../state.js';

export type Answer = Exclude<Order['status'], 'open'>;

/** What this page has sent and the board does not show yet, by order. */
const awaited = new Map<string, { answer: Answer; commandId?: string }>();

export function awaitedAnswer(orderId: string): Answer | undefined {
  return awaited.get(orderId)?.answer;
}

export function answerOrder(order: Order, answer: Answer): void {
  const networkId = state.network?.id;
  if (networkId === undefined) return;
  const sent: { answer: Answer; commandId?: string } = { answer };
  awaited.set(order.id, sent);
  update({});
  post(networkId, { type: 'answer-order', orderId: order.id, answer })
    .then(({ id }) => (sent.commandId = id))
    .catch((error: Error) => {
      awaited.delete(order.id);
      showFailure(error);
    })
    .finally(() => update({}));
}

/** An answer is awaited until the board shows it, its order is gone, or the planner turns it down. */
export function followAnswers(): void {
  watch(
    () => [state],
    () => {
      for (const [orderId, { answer, commandId }] of awaited) {
        const status = state.orders?.orders.find(({ id }) => id === orderId)?.status;
        const isRefused = state.timeline.some(
          (entry) => commandId !== undefined && entry.kind === 'command-refused' && entry.commandId === commandId,
        );
        if (status === undefined || status === answer || isRefused) awaited.delete(orderId);
      }
    },
  );
}
