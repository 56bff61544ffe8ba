import type { Action, Command } from '#events';
import { nextClosedTime, within } from './closures.js';
import { objectionTo } from './decide.js';
import { edited } from './edits.js';
import type { Handled, Proposals, State } from './state.js';

const COMMANDS_REMEMBERED = 100;

const PLANNER_ACTIONS = ['preview-plan', 'approve-plan', 'edit-plan', 'withdraw-plan', 'confirm-outage'] as const;
export type PlannerCommand = Command & { action: Extract<Action, { type: (typeof PLANNER_ACTIONS)[number] }> };

export function isForPlanner(command: Command): command is PlannerCommand {
  const { action } = command;
  return action.type === 'confirm-outage' ? action.planId !== undefined : PLANNER_ACTIONS.some((type) => type === action.type);
}

/** A command older than all that are remembered comes from a topic that is being read again. */
export function isRepeat(handled: Handled, { id, at }: Command, remembered = COMMANDS_REMEMBERED): boolean {
  return handled.some((each) => each.id === id) || (handled.length >= remembered && handled.every((each) => at < each.at));
}

export function withHandled(handled: Handled, { id, at }: Command, remembered = COMMANDS_REMEMBERED): Handled {
  return [...handled, { id, at }].slice(-remembered);
}

export interface Outcome {
  readonly proposals: Proposals;
  readonly refusal?: string;
}

function approve(state: State, { id, by }: Command, planId: string): Proposals | string {
  const { proposals, inForce, needs, now } = state;
  if (inForce?.plan.id === planId) return 'That plan is already in force.';
  const draft = [proposals.held, proposals.preview?.draft].find((each) => each?.plan.id === planId);
  if (!draft) return 'That plan is no longer on offer. Look at the present one.';
  const objection = objectionTo(state, draft);
  if (objection)
    return `That plan cannot be approved: ${objection}. ${draft === proposals.held ? 'A fresh one is being made' : 'Preview it again'}.`;
  const held = { ...draft, approval: { id, by } };
  return {
    ...proposals,
    held,
    preview: undefined,
    pausedBy: undefined,
    overrides: draft.question.overrides,
    orderedFrom: nextClosedTime(needs, now),
  };
}

/** The detector's word that the closure is confirmed may come before this command or after it. */
function approveReady(state: State, command: Command, planId: string): Proposals | string {
  const { proposals, inForce, settings } = state;
  const { id, by } = command;
  if (proposals.ready?.some(({ draft }) => draft?.plan.id === planId)) {
    const ready = proposals.ready.map((each) =>
      each.draft?.plan.id === planId ? { ...each, draft: { ...each.draft, approval: { id, by } } } : each,
    );
    return { ...proposals, ready };
  }
  if (proposals.held?.plan.id === planId) return approve(state, command, planId);
  const goesOut = inForce?.plan.id === planId || (settings.approval === 'automatic' && !proposals.pausedBy);
  return goesOut ? proposals : 'The plan for that closure has lapsed. A fresh one is being made, and will wait for approval.';
}

function carryOut(state: State, command: PlannerCommand): Proposals | string {
  const { proposals, needs, now } = state;
  const { action, id, by, at } = command;
  if (action.type === 'approve-plan') return approve(state, command, action.planId);
  if (action.type === 'confirm-outage') return approveReady(state, command, action.planId!);
  const open = within(needs, now);
  if (open.length === 0) return `There is no outage that calls for buses, so no plan to ${action.type.replace('-plan', '')}.`;
  if (action.type === 'preview-plan') {
    return { ...proposals, preview: { commandId: id, overrides: { ...proposals.overrides, ...action.overrides } } };
  }
  if (!state.inForce && open.every(({ outage }) => outage.knownSince > at))
    return `The plan to ${action.type.replace('-plan', '')} was for an outage that has ended.`;
  if (action.type === 'edit-plan') return edited(state, action.overrides, command.names);
  return { ...proposals, held: undefined, pausedBy: { id, by }, orderedFrom: nextClosedTime(needs, now) };
}

/** The command's effect and its id go into the same event, which is what makes it happen once. */
export function obey(state: State, command: PlannerCommand): Outcome {
  const result = carryOut(state, command);
  const handled = withHandled(state.proposals.handled, command);
  return typeof result === 'string'
    ? { proposals: { ...state.proposals, handled }, refusal: result }
    : { proposals: { ...result, handled } };
}
