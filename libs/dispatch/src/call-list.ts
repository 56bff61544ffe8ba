import { digest } from '#digest';
import type { LiveBusesEvent, Order, Plan } from '#events';
import { HOUR, MINUTE, type EpochSeconds, type Seconds } from '#time';
import { assignmentsOf, busKey, isSpare, unassigned, type Assignment } from './assignment.js';
import { byBus, ordersOn, type Board, type Instruction } from './board.js';
import { deviationsOf, differenceOf, endOf, type Difference } from './difference.js';
import { lineName, operatorName, type Names } from './names.js';
import { Steps } from './steps.js';
import { vehicleFinder } from './vehicles.js';

/** The least time in which a driver can be told of a change. */
export const LAST_CALL = MINUTE;
/** For how long an order that a new plan has replaced can still be answered. */
const STILL_ANSWERABLE = 5 * MINUTE;

export interface Circumstances {
  readonly names: Names;
  readonly now: EpochSeconds;
  /** How long a spare bus takes to reach its first stop. */
  readonly calloutSeconds: Seconds;
  readonly live?: LiveBusesEvent;
  /** Set where riders see a bus's changes only once its order is accepted. */
  readonly waitsForAcceptance?: boolean;
}

function lineOf(names: Names, { block, cancelled }: Assignment): string | undefined {
  const own = [...block.duties.filter(({ kind }) => kind !== 'new'), ...cancelled].sort((a, b) => a.start - b.start).at(0);
  return own && !isSpare(block) ? lineName(names, own.feed, own.routeId) : undefined;
}

function instructionFor(
  wanted: Assignment,
  held: Instruction | undefined,
  difference: Difference,
  at: Circumstances,
): Instruction {
  const { names, now, calloutSeconds } = at;
  const { block } = wanted;
  const isOut = endOf(held?.assignment) > now;
  const kind = !isOut ? 'new' : difference.isStandDown ? 'stand-down' : 'change';
  const ahead = deviationsOf(wanted).filter(({ end }) => end > now);
  const notice = isSpare(block) && !isOut ? calloutSeconds : LAST_CALL;
  // A driver who ends a new trip sets off for the next piece of work at once, however late that starts.
  const before = block.duties.findLast(({ start }) => start < difference.from);
  const actAt = isOut && before?.kind === 'new' ? Math.min(before.end, difference.from) : difference.from;
  // No call is overdue before a dispatcher could have made it, unless its bus should have left.
  const sayBy = Math.min(Math.max(actAt - notice, now + 2 * LAST_CALL), Math.max(actAt - LAST_CALL, now));
  const concerned = (kind === 'stand-down' ? held!.assignment : wanted).added.filter(({ calls }) => calls.at(-1)!.arrival > now);
  const order: Order = {
    id: `order-${digest([busKey(wanted), held?.order.id, ahead.map(({ key }) => key)], 12)}`,
    bus: block.id,
    operator: operatorName(names, block.operator),
    line: lineOf(names, wanted) ?? held?.order.line,
    kind,
    sentence: new Steps(names, wanted).spoken(kind, difference.from, now),
    sayBy: Math.floor(sayBy / MINUTE) * MINUTE,
    measureIds: [...new Set(concerned.flatMap(({ measureIds }) => measureIds))],
    status: 'open',
  };
  // A driver who has accepted nothing has not made the trips that lie behind either.
  const from = held ? difference.from : deviationsOf(wanted)[0].actAt;
  return { order, assignment: wanted, from, until: Math.max(endOf(wanted), endOf(held?.assignment)) };
}

/** The board with a plan in force: each driver is told how it differs from what they have accepted. */
export function following(board: Board, plan: Plan | null, at: Circumstances): Board {
  const { now } = at;
  const stillHolds = ({ until }: Instruction): boolean => until > now;
  const [accepted, calls] = [byBus(board.accepted.filter(stillHolds)), byBus(board.calls)];
  const assignments = new Map([
    ...[...accepted, ...calls].map(([key, { assignment }]) => [key, unassigned(assignment)] as const),
    ...(plan ? assignmentsOf(plan.buses) : []).map((assignment) => [busKey(assignment), assignment] as const),
  ]);
  // A withdrawn plan keeps its last trips for the riders who were promised them, and here none were without an acceptance.
  const isCalledOff = plan?.stage === 'withdrawn' && at.waitsForAcceptance === true;
  const next = [...assignments].flatMap(([key, wanted]): Instruction[] => {
    const [held, last] = [accepted.get(key), calls.get(key)];
    const isOut = endOf(held?.assignment) > now;
    const isStruck = board.struck.some(({ bus }) => bus === wanted.block.id);
    // A refusal lapses with its strike, but a driver who would not stand down is not asked again.
    const call = last?.order.status === 'refused' && !isStruck && last.order.kind !== 'stand-down' ? undefined : last;
    const difference = (isStruck || isCalledOff) && !isOut ? undefined : differenceOf(held?.assignment, wanted, now);
    if (!difference) return call?.order.status === 'refused' && stillHolds(call) ? [call] : [];
    return [call && !differenceOf(call.assignment, wanted, now) ? call : instructionFor(wanted, held, difference, at)];
  });
  const isGone = ({ order }: Instruction): boolean => order.status === 'open' && !next.some((call) => call.order.id === order.id);
  const vehicleOf = vehicleFinder(at.live, at.names.timeZone);
  const named = (instruction: Instruction): Instruction => {
    const vehicle = vehicleOf(instruction.assignment.block);
    return vehicle ? { ...instruction, order: { ...instruction.order, vehicle } } : instruction;
  };
  return {
    planId: plan?.id ?? null,
    accepted: [...accepted.values()].map(named),
    calls: next.map(named).sort((a, b) => (a.order.id < b.order.id ? -1 : 1)),
    replaced: [
      ...board.replaced.filter(stillHolds),
      ...board.calls.map((call) => ({ ...call, until: now + STILL_ANSWERABLE })),
    ].filter(isGone),
    struck: board.struck,
  };
}

/** What the board would show if a plan went into force now. The open orders are the drivers who would have to be told. */
export function callListFor(board: Board, plan: Plan | null, at: Circumstances): Order[] {
  return ordersOn(following(board, plan, at));
}

/** The buses whose drivers have accepted what a plan asks of them in the next hour. */
export function acceptedBuses({ accepted }: Board, plan: Plan, now: EpochSeconds): string[] {
  const held = byBus(accepted);
  const hasAccepted = (wanted: Assignment): boolean => {
    const own = held.get(busKey(wanted))?.assignment;
    return endOf(own) > now && (differenceOf(own, wanted, now)?.from ?? Infinity) >= now + HOUR;
  };
  return assignmentsOf(plan.buses)
    .filter(hasAccepted)
    .map(({ block }) => block.id)
    .sort();
}
