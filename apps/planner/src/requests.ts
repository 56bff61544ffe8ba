/** What a search is asked. */
import { isDeepStrictEqual } from 'node:util';
import { acceptedBuses, LAST_CALL } from '#dispatch';
import type { Overrides } from '#events';
import type { PlanRequest } from '#planning';
import { HOUR, MINUTE, type EpochSeconds, type TimeWindow } from '#time';
import { nextClosedTime, timesOf, within } from './closures.js';
import { firstDeparture } from './plan-times.js';
import { minuteOf, PAST_THE_END, stands } from './questions.js';
import { asSearched, type Question, type State } from './state.js';

/** With less than this left of its window, a plan that is made again also rolls forward. */
const LEAST_KEPT = HOUR;

export interface Search {
  /** Where the plan goes: into force, to an operator for approval, on show, or beside a proposed closure. */
  readonly kind: 'publish' | 'hold' | 'preview' | 'ready';
  readonly request: PlanRequest;
  readonly question: Question;
  readonly commandId?: string;
  readonly proposalId?: string;
}

export function windowToPlan({ needs, settings }: State, now: EpochSeconds): TimeWindow | undefined {
  const from = Math.floor(nextClosedTime(needs, now) / MINUTE) * MINUTE;
  return from < Infinity ? { from, until: from + Math.round(settings.horizonMinutes) * MINUTE } : undefined;
}

/** Only a roll moves the end of the window. Otherwise each small edit would prolong every order. */
function windowFor(state: State, kind: Search['kind'], now: EpochSeconds): TimeWindow | undefined {
  const { inForce, inputs, proposals } = state;
  const window = windowToPlan(state, now);
  if (!window || !inForce?.question || inForce.question.inputs !== inputs) return window;
  const { from, until } = inForce.plan.window;
  const isRoll =
    (kind === 'publish' || kind === 'hold') &&
    inForce.plan.stage === 'final' &&
    stands(state, inForce.question, proposals.overrides);
  const isUnderWay = from <= now && window.from <= now && until - now > LEAST_KEPT;
  return isUnderWay && !isRoll ? { ...window, until: Math.min(until, window.until) } : window;
}

/** The time and the plan that a search starts from. */
function startingPoint(state: State, kind: Search['kind']): Pick<PlanRequest, 'now' | 'previous'> {
  const { inForce, settings, inputs, proposals, board } = state;
  const now = minuteOf(state.now);
  if (!inForce) return { now };
  const { question, basedOn, cut } = inForce;
  const plan = asSearched(inForce);
  const isTaken = acceptedBuses(board, plan, now).length > 0;
  const isEdited = cut !== undefined || (question && !isDeepStrictEqual(question.overrides, proposals.overrides));
  if (plan.stage === 'first' && kind === 'publish' && !isTaken && !isEdited) {
    // The search was cut short. Until the first plan's trips begin, the same request gives the final plan that it would have.
    const isFresh = state.now + LAST_CALL <= plan.madeAt + settings.bus.noticeSeconds;
    const isRepeat = isFresh && stands(state, question, proposals.overrides);
    if (isRepeat || now <= plan.madeAt) return { now: plan.madeAt, previous: basedOn };
  }
  // A plan for a closure further ahead has moved no bus yet, and is no start for one that comes sooner.
  const isOvertaken =
    nextClosedTime(state.needs, now) < plan.window.from && firstDeparture(plan) >= now + settings.bus.noticeSeconds;
  if (isOvertaken) return { now };
  // Trips made from another timetable must not be kept for being unchanged.
  return { now, previous: question && question.inputs !== inputs ? { ...plan, design: { ...plan.design, basis: '' } } : plan };
}

export function searchFor(state: State, inputs: string, kind: Search['kind'], overrides: Overrides): Search | undefined {
  const { needs, board, live } = state;
  const { now, previous } = startingPoint(state, kind);
  const window = windowFor(state, kind, now);
  if (!window) return undefined;
  const outages = within(needs, window.from, window.until).map(({ outage }) => outage);
  const closures = timesOf(within(needs, now, window.until + PAST_THE_END));
  const struck = board.struck.map(({ bus, from }) => ({ bus, from }));
  const accepted = previous && acceptedBuses(board, previous, now);
  return {
    kind,
    request: { outages, window, now, previous, overrides, accepted, struck, live: live?.trips },
    question: { closures, until: window.until, inputs, overrides, struck },
  };
}
