import type { Order } from '#events';
import { MINUTE, type EpochSeconds } from '#time';
import { busName } from '#wording';
import { busKey, endedAt } from './assignment.js';
import type { Board, Instruction } from './board.js';
import { deviationsOf, endOf } from './difference.js';
import { withStrike } from './strikes.js';

/** For how long an answer stays on the board when its order leaves nothing to do. */
const SHOWN = 15 * MINUTE;

export interface Answer {
  readonly orderId: string;
  readonly answer: 'accepted' | 'refused';
  readonly by: string;
  readonly at: EpochSeconds;
}

export function findOrder({ calls, accepted, replaced }: Board, orderId: string): Order | undefined {
  return [...calls, ...accepted, ...replaced].find(({ order }) => order.id === orderId)?.order;
}

/** The board with a driver's answer on it, or why the answer cannot be taken. `following` then gives the calls that it leads to. */
export function answered(board: Board, { orderId, answer, by, at }: Answer): Board | string {
  const found = [...board.calls, ...board.accepted, ...board.replaced].find(({ order }) => order.id === orderId);
  if (!found) return 'That order is no longer on the board. Tell the driver the one that is there now.';
  const { order, assignment } = found;
  if (order.status === answer) return board;
  if (order.status === 'refused' && order.kind !== 'stand-down')
    return `${busName(order)} has refused that order, and its work goes to other buses.`;
  const isOther = (each: Instruction): boolean => busKey(each.assignment) !== busKey(assignment);
  const rest = { ...board, calls: board.calls.filter(isOther), replaced: board.replaced.filter(isOther) };
  const marked = { ...found, order: { ...order, status: answer, answeredBy: by, answeredAt: at } };
  const until = Math.max(endOf(assignment), at + SHOWN);
  if (answer === 'accepted') return { ...rest, accepted: [...board.accepted.filter(isOther), { ...marked, until }] };

  const refused = { ...rest, calls: [...rest.calls, { ...marked, until: Math.max(until, found.until) }] };
  const asked = [found, ...board.calls.filter((call) => !isOther(call))].map(({ from }) => from);
  if (order.status === 'open') return withStrike(refused, { bus: order.bus, from: Math.min(...asked) });
  // A driver who calls back finishes the trip under way, and needs no stand-down for the rest.
  const underWay = deviationsOf(assignment).filter(({ kind, start }) => kind !== 'missed' && start <= at);
  const from = Math.max(at, ...underWay.map(({ end }) => end));
  const kept = underWay.length > 0 ? [{ ...found, assignment: endedAt(assignment, from) }] : [];
  return withStrike({ ...refused, accepted: [...board.accepted.filter(isOther), ...kept] }, { bus: order.bus, from });
}
