/** The dispatch board as the planner stores it, and what follows for it from the rest of the state. */
import { z } from 'zod';
import { boardContent, boardOf, following, ordersOn, withoutStruck, type Board } from '#dispatch';
import type { Order, OrdersEvent } from '#events';
import { HOUR, MINUTE } from '#time';
import { nextClosedTime, within } from './closures.js';
import { isAmong } from './questions.js';
import { handledSchema, type InForce, type State } from './state.js';

/** By then the same block has another driver. */
const LONGEST_STRIKE = 20 * HOUR;
const LEAST_BETWEEN_REMINDERS = 5 * MINUTE;

const notesSchema = z.object({
  handled: handledSchema,
  /** The outages for which buses were struck. */
  struckFor: z.array(z.string()).optional(),
  /** The overdue orders that the operator was last told of, and when. */
  reminded: z.object({ orderIds: z.array(z.string()), at: z.number() }).optional(),
});
export type BoardState = z.infer<typeof notesSchema> & { readonly board: Board };

export function boardStateOf(event: OrdersEvent | undefined): BoardState {
  return { handled: [], ...notesSchema.safeParse(event?.memo).data, board: boardOf(event) };
}

export function ordersContent({ board, ...notes }: BoardState): Pick<OrdersEvent, 'planId' | 'orders' | 'memo'> {
  const content = boardContent(board);
  return { ...content, memo: { ...notes, ...content.memo } };
}

/** A bus stays struck while something is closed, or while the closure that it was struck for lies ahead. */
function withStrikesUpToDate({ board, needs, now, inForce }: State, struckFor: readonly string[] = []): Board {
  const goesOn =
    inForce?.plan.stage === 'withdrawn' ||
    nextClosedTime(needs, now) === now ||
    [...within(needs, now).map(({ outage }) => outage.id), ...(inForce?.plan.outageIds ?? [])].some((id) =>
      struckFor.includes(id),
    );
  return { ...board, struck: board.struck.filter(({ from }) => goesOn && now < from + LONGEST_STRIKE) };
}

/** Orders cannot be worded until the network is loaded, so until then the board stays as it is. */
export function boardFor(state: State, { struckFor }: BoardState, waitsForAcceptance: boolean): Board {
  const { names, now, live, settings, inForce, board } = state;
  if (!names) return board;
  const circumstances = { names, now, live, waitsForAcceptance, calloutSeconds: settings.bus.calloutSeconds };
  return following(withStrikesUpToDate(state, struckFor), inForce?.plan ?? null, circumstances);
}

/** The plan in force without the trips of buses that have dropped out since it was made, if it has any. */
export function cutOf({ inForce, board }: State): InForce | undefined {
  if (!inForce) return undefined;
  const isHeeded = isAmong(inForce.cut?.struck ?? inForce.question?.struck);
  const news = board.struck.filter((strike) => !isHeeded(strike));
  const plan = news.length > 0 ? withoutStruck(inForce.plan, news) : inForce.plan;
  if (plan === inForce.plan) return undefined;
  return { ...inForce, plan, basedOn: undefined, cut: { plan: inForce.cut?.plan ?? inForce.plan, struck: board.struck } };
}

/** All the overdue orders, once one of them is news and the last reminder is old enough. */
export function toRemindOf({ board, reminded }: BoardState, now: number): Order[] {
  if (reminded && now < reminded.at + LEAST_BETWEEN_REMINDERS) return [];
  const overdue = ordersOn(board).filter(({ status, sayBy }) => status === 'open' && now >= sayBy + MINUTE);
  return overdue.some(({ id }) => !reminded?.orderIds.includes(id)) ? overdue : [];
}
