/** Whether a plan still answers what it was made for. */
import { isDeepStrictEqual } from 'node:util';
import type { Strike } from '#dispatch';
import type { Overrides } from '#events';
import { MINUTE, type EpochSeconds } from '#time';
import { timesOf, within } from './closures.js';
import type { Question, State } from './state.js';

/** Requests are made on whole minutes, so that a repeat gives the same plan. Rounding up never shortens the drivers' notice. */
export const minuteOf = (now: EpochSeconds): EpochSeconds => Math.ceil(now / MINUTE) * MINUTE;

/** A plan also depends on whether a closure goes on after its window. */
export const PAST_THE_END = MINUTE;

export const isAmong =
  (struck: readonly Strike[] = []) =>
  ({ bus, from }: Strike): boolean =>
    struck.some((each) => each.bus === bus && each.from === from);

/** A strike that has lapsed is no reason for a new plan. */
export function heedsStrikes({ board }: State, { struck }: Question): boolean {
  return board.struck.every(isAmong(struck));
}

export function hasSameClosures({ needs, now }: State, { closures, until }: Question): boolean {
  const ahead = (all: Question['closures']): unknown => timesOf(within(all, minuteOf(now), until + PAST_THE_END));
  return isDeepStrictEqual(ahead(closures), ahead([...needs]));
}

/** Whether the answer to a question still holds. */
export function stands(state: State, question: Question | undefined, overrides: Overrides): boolean {
  if (!question || !isDeepStrictEqual(question.overrides, overrides) || !heedsStrikes(state, question)) return false;
  return (state.inputs ?? question.inputs) === question.inputs && hasSameClosures(state, question);
}
