import type { NetworkMap, NetworkView, Overview, PlanView, Session, TileView, TimelineEntry } from '../src/views.js';
import { LocalTime } from './format.js';

export type PlanSlot = 'plan' | 'held' | 'preview';
export type Shading = 'normal' | 'loss' | 'recovery';
export type Tab = 'plan' | 'outages' | 'places' | 'timeline' | 'health';

export type Selection =
  | { kind: 'tile'; lat: number; lon: number }
  | { kind: 'line'; feed: string; routeId: string }
  | { kind: 'station'; feed: string; id: string }
  | { kind: 'measure'; id: string };

export interface State {
  readonly session?: Session;
  readonly connection: 'connecting' | 'live' | 'lost';
  readonly overview?: Overview;
  readonly networkId?: string;
  readonly network?: NetworkView;
  readonly timeline: readonly TimelineEntry[];
  readonly map?: NetworkMap;
  /** Those of the plan that is shown. */
  readonly tiles: readonly TileView[];
  /** The plan that the controller asked to see. */
  readonly wanted?: PlanSlot;
  /** The command for a preview that this page sent, until the planner takes it up. */
  readonly awaitedPreview?: string;
  readonly shading: Shading;
  readonly tab: Tab;
  readonly selection?: Selection;
}

export let state: State = { connection: 'connecting', timeline: [], tiles: [], shading: 'loss', tab: 'plan' };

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
  const filled = { plan: network?.plan && network.plan.stage !== 'withdrawn', held: network?.held, preview: network?.preview };
  return (['plan', 'held', 'preview'] as const).filter((slot) => filled[slot]);
}

/** A preview is shown only to those who ask for it, so that a wall display never passes one off as the plan. */
export function shownSlot({ network, wanted }: State = state): PlanSlot | undefined {
  const filled = filledSlots(network);
  return [wanted, 'held' as const, 'plan' as const].find((slot) => slot && filled.includes(slot));
}

export function shownPlan(current: State = state): PlanView | undefined {
  const slot = shownSlot(current);
  return (slot === 'preview' ? current.network?.preview?.plan : slot && current.network?.[slot]) ?? undefined;
}

/** The plan that tells what was lost. Any plan for the open outages does, a withdrawn one too. */
export function assessedPlan(): PlanView | undefined {
  const { network } = state;
  if (!network?.outages.length) return undefined;
  return shownPlan() ?? network.held ?? network.plan ?? undefined;
}

export function localTime({ network, overview }: State = state): LocalTime {
  return new LocalTime(network?.timeZone ?? 'utc', overview?.now ?? 0);
}

export function canCommand(): boolean {
  return state.session?.role === 'operator' && state.connection === 'live';
}
