/** What the planner should do next for a network. Everything here is a pure function of its state. */
import { isDeepStrictEqual } from 'node:util';
import type { Overrides, Plan } from '#events';
import type { PlanRequest } from '#planning';
import { MINUTE, type EpochSeconds, type TimeWindow } from '#time';
import { nextClosedTime, timesOf, within } from './closures.js';
import { withOrdersUpToDate } from './operator-orders.js';
import { firstDeparture, LAST_CALL } from './plan-times.js';
import { awaitingConfirmation, findProposal, ifConfirmed } from './ready-plans.js';
import type { Draft, InForce, Proposals, Question, State } from './state.js';

/** Apps route on trips well ahead, and a new plan gives drivers notice, so a plan is rolled forward long before it runs out. */
const ROLL_WHEN_LEFT = 120 * MINUTE;
const LEAST_BETWEEN_ROLLS = 15 * MINUTE;

export interface Search {
  /** Where the plan goes: into force, to an operator for approval, on show, or beside a proposed closure. */
  readonly kind: 'publish' | 'hold' | 'preview' | 'ready';
  readonly request: PlanRequest;
  readonly question: Question;
  readonly commandId?: string;
  readonly proposalId?: string;
}

export type Job =
  Search | { readonly kind: 'load' } | { readonly kind: 'withdraw'; readonly plan: Plan; readonly now: EpochSeconds };

/** Requests are made on whole minutes, so that a repeat gives the same plan. Rounding up never shortens the drivers' notice. */
const minuteOf = (now: EpochSeconds): EpochSeconds => Math.ceil(now / MINUTE) * MINUTE;

/** A plan also depends on whether a closure goes on after its window. */
const PAST_THE_END = MINUTE;

function isHolding({ settings, proposals }: State): boolean {
  return settings.approval === 'manual' || proposals.pausedBy !== undefined;
}

function windowToPlan({ needs, settings }: State, now: EpochSeconds): TimeWindow | undefined {
  const from = Math.floor(nextClosedTime(needs, now) / MINUTE) * MINUTE;
  return from < Infinity ? { from, until: from + Math.round(settings.horizonMinutes) * MINUTE } : undefined;
}

export function hasSameClosures({ needs, now }: State, { closures, until }: Question): boolean {
  const ahead = (all: Question['closures']): unknown => timesOf(within(all, minuteOf(now), until + PAST_THE_END));
  return isDeepStrictEqual(ahead(closures), ahead([...needs]));
}

/** Whether the answer to a question still holds. */
function stands(state: State, question: Question | undefined, overrides: Overrides): boolean {
  if (!question || JSON.stringify(question.overrides) !== JSON.stringify(overrides)) return false;
  return (state.inputs ?? question.inputs) === question.inputs && hasSameClosures(state, question);
}

/** Why a draft can no longer be put in force, if it cannot. */
export function objectionTo(state: State, { question, replaces, validUntil }: Draft): string | undefined {
  if (!hasSameClosures(state, question)) return 'it was made for other outages';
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

/** The time and the plan that a search starts from. */
function startingPoint(state: State, kind: Search['kind']): Pick<PlanRequest, 'now' | 'previous'> {
  const { inForce, settings, inputs } = state;
  const now = minuteOf(state.now);
  if (!inForce) return { now };
  const { plan, question, basedOn } = inForce;
  if (plan.stage === 'first' && kind === 'publish') {
    // The search was cut short. Until the first plan's trips begin, the same request gives the final plan that it would have.
    const isFresh = state.now + LAST_CALL <= plan.madeAt + settings.bus.noticeSeconds;
    const isRepeat = isFresh && stands(state, question, state.proposals.overrides);
    if (isRepeat || now <= plan.madeAt) return { now: plan.madeAt, previous: basedOn };
  }
  // A plan for a closure further ahead has moved no bus yet, and is no start for one that comes sooner.
  const isOvertaken =
    nextClosedTime(state.needs, now) < plan.window.from && firstDeparture(plan) >= now + settings.bus.noticeSeconds;
  if (isOvertaken) return { now };
  // Trips made from another timetable must not be kept for being unchanged.
  return { now, previous: question && question.inputs !== inputs ? { ...plan, design: { ...plan.design, basis: '' } } : plan };
}

function search(state: State, inputs: string, kind: Search['kind'], overrides: Overrides): Search | undefined {
  const { now, previous } = startingPoint(state, kind);
  const window = windowToPlan(state, now);
  if (!window) return undefined;
  const outages = within(state.needs, window.from, window.until).map(({ outage }) => outage);
  const closures = timesOf(within(state.needs, now, window.until + PAST_THE_END));
  return {
    kind,
    request: { outages, window, now, previous, overrides },
    question: { closures, until: window.until, inputs, overrides },
  };
}

/** The work that the network calls for, the most pressing first. */
export function jobsFor(state: State): Job[] {
  const { inputs, inForce, proposals, now } = state;
  if (inputs === undefined) return [{ kind: 'load' }];
  if (inForce && mustWithdraw(state, inForce)) return [{ kind: 'withdraw', plan: inForce.plan, now: minuteOf(now) }];
  const window = windowToPlan(state, minuteOf(now));
  const { held, preview, overrides } = proposals;
  const needsPlan = window && !held && !isAnswered(state, window);
  const plan = needsPlan ? search(state, inputs, isHolding(state) ? 'hold' : 'publish', overrides) : undefined;
  const shown = preview && !preview.draft && !preview.error ? search(state, inputs, 'preview', preview.overrides) : undefined;
  const ready = awaitingConfirmation(state).flatMap((outage) => {
    const proposalId = outage.proposed!.id;
    const job =
      !proposals.ready?.some((each) => each.proposalId === proposalId) &&
      search(ifConfirmed(state, outage), inputs, 'ready', overrides);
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
  const proposal = findProposal(state, begun.proposalId);
  return stands(proposal ? ifConfirmed(state, proposal) : state, begun.question, next.question.overrides);
}
