import type { Order } from '#events';
import { leftoverAdvice } from '#wording';
import { takeBusOut } from '../dialogs/edits.js';
import { button, byId, element, fill, note, type Content } from '../dom.js';
import { count } from '../format.js';
import { canCommand, canEdit, localTime, openOrders, proposedCalls, shownPlan, shownSlot, state, watch } from '../state.js';
import { followAnswers } from './answers.js';
import { OrderRow } from './order-row.js';
import { isOverdue } from './order-words.js';
import { openPrintedOrders } from './print.js';
import { SteadyList } from './steady-list.js';

export function overdueOrders(): Order[] {
  return openOrders().filter((order) => isOverdue(order, localTime().now));
}

function headline(): string {
  const [open, overdue] = [openOrders().length, overdueOrders().length];
  if (shownSlot() !== 'plan') {
    const calls = proposedCalls()?.length;
    if (calls === undefined) return shownPlan() ? 'Listing the calls…' : 'No plan to call yet';
    return calls > 0 ? `If approved, ${count(calls, 'driver')} to tell` : 'If approved, nobody to tell';
  }
  if (open > 0) return `${count(open, 'driver')} to tell${overdue > 0 ? `, ${overdue} overdue` : ''}`;
  return state.orders?.orders.length ? 'Every driver has answered' : 'Nobody to tell';
}

function proposedList(): Content {
  const rows = (proposedCalls() ?? []).map((order) => new OrderRow(order, false).node);
  if (shownSlot() === 'plan' || rows.length === 0) return [];
  return [
    note('Do not call these yet. Drivers whose orders stay as they are do not appear.'),
    element('ol', { class: 'calls' }, rows),
  ];
}

function boardTools(): Content {
  const { network } = state;
  const plan = shownSlot() === 'plan' ? network?.plan : shownPlan();
  if (!network || !plan?.outcome.busesTold) return [];
  return [
    button('Print orders', () => openPrintedOrders(plan)),
    canEdit() && shownPlan() && button('Take a bus out', () => takeBusOut(network)),
  ];
}

function summaryOf(answered: readonly Order[]): string {
  const refused = answered.filter(({ status }) => status === 'refused').length;
  return `Answered: ${answered.length - refused} accepted${refused > 0 ? `, ${refused} refused` : ''}`;
}

function setText(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/** The call list. It is to be started after the parts above it, since it measures where its rows have come to stand. */
export function showBoard(): void {
  const draw = (): void => {
    const all = state.orders?.orders ?? [];
    const answered = all.filter(({ status }) => status !== 'open');
    setText('board-headline', headline());
    setText('answered-summary', summaryOf(answered));
    byId('live-calls').hidden = shownSlot() !== 'plan';
    const advice = leftoverAdvice(openOrders(), state.network?.plan);
    setText('leftover-advice', advice ?? '');
    byId('leftover-advice').hidden = !advice;
    const misplaced = open.show(openOrders(), all);
    done.show(answered, all);
    byId('answered').hidden = byId('answered-calls').children.length === 0;
    byId('sort-calls').hidden = misplaced === 0;
    setText('sort-calls', `${count(misplaced, 'more urgent call')} below: sort`);
  };
  const [open, done] = ['open-calls', 'answered-calls'].map((id) => new SteadyList(byId(id), byId('board'), draw));
  byId('sort-calls').addEventListener('click', () => open.settle());
  followAnswers();
  watch(
    () => [state.network, shownSlot(), state.wantedProposal, canCommand()],
    () => fill(byId('board-tools'), boardTools()),
  );
  watch(
    () => [state.proposedOrders, shownPlan(), shownSlot(), localTime().at(localTime().now)],
    () => fill(byId('proposed-calls'), proposedList()),
  );
  watch(() => [state], draw);
}
