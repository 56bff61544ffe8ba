import type { Order } from '#events';
import type {
  Board,
  BusView,
  NetworkMap,
  NetworkView,
  Overview,
  PlanView,
  Session,
  TileView,
  TimelineEntry,
} from '../src/views.js';
import { LocalTime } from './format.js';
import { proposalsOf, readyPlanOf, type Proposal } from './proposals.js';

export type PlanSlot = 'plan' | 'held' | 'preview' | 'ready';
export type Shading = 'normal' | 'loss' | 'recovery';
export type Tab = 'board' | 'plan' | 'outages' | 'places' | 'timeline' | 'health';

export type Selection =
  | { kind: 'tile'; lat: number; lon: number }
  | { kind: 'line'; feed: string; routeId: string }
  | { kind: 'station'; feed: string; id: string }
  | { kind: 'measure'; id: string }
  | { kind: 'bus'; id: string };

export interface State {
  readonly session?: Session;
  readonly connection: 'connecting' | 'live' | 'lost';
  readonly overview?: Overview;
  readonly networkId?: string;
  readonly network?: NetworkView;
  readonly orders?: Board;
  /** The board as it would be under the plan that is shown, where that is not in force. */
  readonly proposedOrders?: Board;
  readonly buses: readonly BusView[];
  readonly timeline: readonly TimelineEntry[];
  readonly map?: NetworkMap;
  /** Those of the plan that is shown. */
  readonly tiles: readonly TileView[];
  /** The plan that the controller asked to see. */
  readonly wanted?: PlanSlot;
  /** The outage whose proposal the controller asked to see. */
  readonly wantedProposal?: string;
  /** The command for a preview that this page sent, until the planner takes it up. */
  readonly awaitedPreview?: string;
  readonly shading: Shading;
  /** The tab that the controller chose. */
  readonly tab?: Tab;
  readonly selection?: Selection;
}

export let state: State = { connection: 'connecting', buses: [], timeline: [], tiles: [], shading: 'loss' };

const listeners: (() => void)[] = [];

export function update(change: Partial<State>): void {
  state = { ...state, ...change };
  for (const listener of listeners) listener();
}

/** Calls `react` now, and again whenever one of the values that `inputs` lists is another. */
export function watch(inputs: () => readonly unknown[], react: () => void): void {
  let last: readonly unknown[] | undefined;
  const check = (): void => {
    const next = inputs();
    if (last?.every((value, index) => value === next[index])) return;
    last = next;
    react();
  };
  listeners.push(check);
  check();
}

/** The slots that have something to show. A withdrawn plan only lets buses finish their trips, and is none. */
export function filledSlots(network: NetworkView | undefined): PlanSlot[] {
  const filled = {
    plan: network?.plan && network.plan.stage !== 'withdrawn',
    held: network?.held,
    preview: network?.preview,
    ready: proposalsOf(network).length > 0,
  };
  return (['plan', 'held', 'preview', 'ready'] as const).filter((slot) => filled[slot]);
}

/**
 * The page shows what riders see, so that a wall display never passes off a proposal as the plan. It turns to a held plan or
 * a proposed closure by itself only when that is the first answer to an outage.
 */
export function shownSlot(): PlanSlot {
  const { network, wanted } = state;
  const filled = filledSlots(network);
  if (wanted === 'plan' || (wanted && filled.includes(wanted))) return wanted;
  if (filled[0] === 'ready' && proposalsOf(network)[0].status === 'active') return 'ready';
  return filled[0] === 'held' && network?.planner.status !== 'paused' ? 'held' : 'plan';
}

/** The proposal that the status bar speaks of. */
export function shownProposal(): Proposal | undefined {
  const proposals = proposalsOf(state.network);
  return proposals.find(({ id }) => id === state.wantedProposal) ?? proposals.at(0);
}

export function planIn(slot: PlanSlot): PlanView | undefined {
  const { network } = state;
  if (!filledSlots(network).includes(slot)) return undefined;
  if (slot === 'ready') return readyPlanOf(network, shownProposal()!);
  return (slot === 'preview' ? network?.preview?.plan : network?.[slot]) ?? undefined;
}

export function shownPlan(): PlanView | undefined {
  return planIn(shownSlot());
}

/** Whether a plan's figures were measured on closures that have changed since. */
export function isOutdated(plan: PlanView | undefined): boolean {
  return plan !== undefined && plan === state.network?.plan && state.network.isPlanOutdated;
}

/** The plan that tells what was lost. The loss is the same in all that are up to date, so one can stand in for another. */
export function assessedPlan(): PlanView | undefined {
  if (!state.network?.outages.length) return undefined;
  return [shownPlan(), planIn('plan'), planIn('held')].find((plan) => plan?.impact && !isOutdated(plan));
}

/** Whether the tiles are the shown plan's own, so that what they win back is true of it. */
export function showsRecovery(): boolean {
  return shownPlan()?.impact !== undefined && !isOutdated(shownPlan());
}

export function shownShading(): Shading {
  return state.shading === 'recovery' && !showsRecovery() ? 'loss' : state.shading;
}

export function openOrders(): Order[] {
  return state.orders?.orders.filter(({ status }) => status === 'open') ?? [];
}

/** The calls that the shown plan would add to the board, where it is not in force. Undefined until they are known. */
export function proposedCalls(): Order[] | undefined {
  const board = state.proposedOrders;
  return board && board.planId === shownPlan()?.id ? board.orders.filter(({ status }) => status === 'open') : undefined;
}

/** Until a tab is chosen, the page leads with the calls, if the plan in force has any. */
export function shownTab(): Tab {
  return state.tab ?? (shownSlot() === 'plan' && state.orders?.orders.length ? 'board' : 'plan');
}

export function localTime(): LocalTime {
  return new LocalTime(state.network?.timeZone ?? 'utc', state.overview?.now ?? 0);
}

export function canCommand(): boolean {
  return state.session?.role === 'operator' && state.connection === 'live';
}

/** An edit holds at once, and would discard a preview or the plan of a proposed closure. */
export function canEdit(): boolean {
  return canCommand() && ['plan', 'held'].includes(shownSlot());
}
