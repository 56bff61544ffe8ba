/** What the planner should do next for a network. Everything here is a pure function of its state. */
import { isDeepStrictEqual } from 'node:util';
import type { Plan } from '#events';
import { MINUTE, type EpochSeconds, type TimeWindow } from '#time';
import { nextClosedTime, within } from './closures.js';
import { withOrdersUpToDate } from './operator-orders.js';
import { hasSameClosures, heedsStrikes, minuteOf, stands } from './questions.js';
import { awaitingConfirmation, findProposal, ifConfirmed } from './ready-plans.js';
import { searchFor, windowToPlan, type Search } from './requests.js';
import type { Draft, InForce, Proposals, State } from './state.js';

/** Apps route on trips well ahead, and a new plan gives drivers notice, so a plan is rolled forward long before it runs out. */
const ROLL_WHEN_LEFT = 120 * MINUTE;
const LEAST_BETWEEN_ROLLS = 15 * MINUTE;

export type Job =
  Search | { readonly kind: 'load' } | { readonly kind: 'withdraw'; readonly plan: Plan; readonly now: EpochSeconds };

function isHolding({ settings, proposals }: State): boolean {
  return settings.approval === 'manual' || proposals.pausedBy !== undefined;
}

/** Why a draft can no longer be put in force, if it cannot. */
export function objectionTo(state: State, { question, replaces, validUntil }: Draft): string | undefined {
  if (!hasSameClosures(state, question)) return 'it was made for other outages';
  if (!heedsStrikes(state, question)) return 'a bus has dropped out since it was made';
  if (!stands(state, question, question.overrides)) return 'the timetable or the settings have changed since it was made';
  // A withdrawn plan that has run out leaves nothing to clash with.
  if (state.inForce && state.inForce.plan.id !== replaces) return 'another plan has gone out since it was made';
  return state.now > validUntil ? 'a bus that it changes has left since it was made' : undefined;
}

/** The ready plan of a closure that has just been confirmed becomes the held plan. One that no longer fits is dropped. */
function withReadyPlansTidied(state: State): Proposals {
  const { proposals, needs, now } = state;
  if (!proposals.ready) return proposals;
  const awaited = awaitingConfirmation(state);
  const kept = proposals.ready.filter(({ proposalId, draft }) => {
    const outage = awaited.find(({ proposed }) => proposed?.id === proposalId);
    return outage && !(draft && objectionTo(ifConfirmed(state, outage), draft));
  });
  if (kept.length === proposals.ready.length) return proposals;
  const rest = { ...proposals, ready: kept.length > 0 ? kept : undefined };
  const draft = proposals.ready.find(
    (each) => each.draft && !findProposal(state, each.proposalId) && !objectionTo(state, each.draft),
  )?.draft;
  if (!draft || !isDeepStrictEqual(draft.question.overrides, proposals.overrides)) return rest;
  if (draft.approval) return { ...rest, held: draft, pausedBy: undefined, orderedFrom: nextClosedTime(needs, now) };
  return { ...rest, held: { ...draft, isDue: !isHolding(state) || undefined } };
}

/** Drops the orders and drafts that no longer apply. */
export function tidied(state: State): Proposals {
  const { needs, now, inForce } = state;
  let proposals = withReadyPlansTidied({ ...state, proposals: withOrdersUpToDate(state) });
  const { held, preview } = proposals;
  const isOver = nextClosedTime(needs, minuteOf(now)) === Infinity;
  const isWanted = held?.approval || held?.isDue ? held.plan.id !== inForce?.plan.id : isHolding({ ...state, proposals });
  if (held && (isOver || !isWanted || objectionTo(state, held))) proposals = { ...proposals, held: undefined };
  if (preview && (isOver || (preview.draft && !hasSameClosures(state, preview.draft.question)))) {
    proposals = { ...proposals, preview: undefined };
  }
  return proposals;
}

function mustWithdraw({ needs, now, proposals }: State, { plan, question }: InForce): boolean {
  if (plan.stage === 'withdrawn') return false;
  const answered = within(question?.closures ?? [{ key: '', windows: [plan.window] }], minuteOf(now)).flatMap(
    ({ windows }) => windows,
  );
  return proposals.pausedBy !== undefined || !answered.some(({ from, until }) => within(needs, from, until).length > 0);
}

function isAnswered(state: State, window: TimeWindow): boolean {
  const { inForce, needs, now, settings, proposals } = state;
  if (inForce?.plan.stage !== 'final' || !stands(state, inForce.question, proposals.overrides)) return false;
  const { until } = inForce.plan.window;
  const isRunningOut = until - now <= Math.min(ROLL_WHEN_LEFT, settings.horizonMinutes * MINUTE - LEAST_BETWEEN_ROLLS);
  return !(isRunningOut && within(needs, until, window.until).length > 0);
}

/** The work that the network calls for, the most pressing first. */
export function jobsFor(state: State): Job[] {
  const { inputs, inForce, proposals, now } = state;
  if (inputs === undefined) return [{ kind: 'load' }];
  if (inForce && mustWithdraw(state, inForce)) return [{ kind: 'withdraw', plan: inForce.plan, now: minuteOf(now) }];
  const window = windowToPlan(state, minuteOf(now));
  const { held, preview, overrides } = proposals;
  const needsPlan = window && !held && !isAnswered(state, window);
  const plan = needsPlan ? searchFor(state, inputs, isHolding(state) ? 'hold' : 'publish', overrides) : undefined;
  const shown = preview && !preview.draft && !preview.error ? searchFor(state, inputs, 'preview', preview.overrides) : undefined;
  const ready = awaitingConfirmation(state).flatMap((outage) => {
    const proposalId = outage.proposed!.id;
    const job =
      !proposals.ready?.some((each) => each.proposalId === proposalId) &&
      searchFor(ifConfirmed(state, outage), inputs, 'ready', overrides);
    return job ? { ...job, proposalId } : [];
  });
  return [...(plan ? [plan] : []), ...(shown ? [{ ...shown, commandId: preview?.commandId }] : []), ...ready];
}

/** Whether a job that has begun does what a new one would, so that time passing restarts nothing. */
export function isSameJob(state: State, begun: Job, next: Job): boolean {
  if (begun.kind !== next.kind) return false;
  if (begun.kind === 'withdraw' && next.kind === 'withdraw') return begun.plan.id === next.plan.id;
  if (!('question' in begun && 'question' in next)) return true;
  if (begun.commandId !== next.commandId || begun.proposalId !== next.proposalId) return false;
  // A search that went on from a first plan does not know that a driver has accepted one of its orders.
  const { previous, accepted = [] } = next.request;
  if (previous?.stage === 'first' && accepted.length > 0 && begun.request.previous?.id !== previous.id) return false;
  const proposal = findProposal(state, begun.proposalId);
  return stands(proposal ? ifConfirmed(state, proposal) : state, begun.question, next.question.overrides);
}
