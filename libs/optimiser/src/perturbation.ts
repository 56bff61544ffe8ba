import type { Course } from '#blocking';
import { assignmentsOf } from './buses/offers.js';
import { shortlistFor } from './buses/shortlist.js';
import { staffedAnew } from './buses/staffing.js';
import type { Evaluation, Evaluator, Solution } from './evaluator.js';
import { findCourse, pickIdle, reassigned, type Toolkit } from './operators/operator.js';
import { redesigned } from './outline/design.js';
import { findOutline } from './outline/find.js';
import { OUTLINE, SEARCH } from './parameters.js';

/** The course that would add most to a solution, with a few buses on it. */
export function findPromising(toolkit: Toolkit, solution: Solution, share = 1): Course | undefined {
  const { outlines } = toolkit.model;
  outlines.beside(solution.map((measure) => outlines.outlineOf(measure)));
  const found = findOutline(toolkit, OUTLINE.trialBuses, OUTLINE.openingShare * share);
  const course = found && findCourse(toolkit, found.outline.itinerary);
  return solution.some((measure) => measure.course === course) ? undefined : course;
}

/** One more bus for a course: the best of one that is not yet taken and of a few from the other measures. */
function withOneMore(toolkit: Toolkit, evaluator: Evaluator, current: Evaluation, course: Course): Evaluation | undefined {
  const { random, offers } = toolkit;
  const { solution } = current;
  const fresh = offers.find(course, current, random);
  const candidates = fresh.length > 0 ? [reassigned(toolkit, solution, undefined, course, fresh)] : [];
  const others = solution.filter((measure) => measure.course !== course);
  for (let i = candidates.length; i < SEARCH.busesTried && others.length > 0; i++) {
    const { spell } = pickIdle(others, toolkit)!.order.offer;
    const isMoved = offers.mayRun(spell, course) && random.chance(0.5);
    const found = isMoved
      ? offers.bids
          .bestOf(spell, offers.marketOf([course], assignmentsOf(solution, spell.vehicle), current))
          .assignments.map(({ offer }) => offer)
      : offers.find(course, current, random, spell.vehicle);
    if (found.length > 0) candidates.push(reassigned(toolkit, solution, spell.vehicle, course, found));
  }
  return candidates.map((candidate) => evaluator.evaluate(candidate)).sort((a, b) => b.score - a.score || 0)[0];
}

/**
 * Gives a course buses, and keeps the best number. A course with few buses wins little, since riders wait too long for them, so it
 * goes on past some that do not pay. With `isForced` it keeps one at least.
 */
export function withCourse(
  toolkit: Toolkit,
  evaluator: Evaluator,
  start: Evaluation,
  course: Course,
  isForced = false,
): Evaluation {
  let [current, best] = [start, isForced ? undefined : start];
  for (let failures = 0; failures < SEARCH.patience;) {
    const next = withOneMore(toolkit, evaluator, current, course);
    if (next && next.score > -Infinity) current = next;
    [best, failures] = current !== start && current.score > (best?.score ?? -Infinity) ? [current, 0] : [best, failures + 1];
  }
  return best ?? start;
}

/** Opens the most promising new measure, even at a loss. `share` scales the work of finding it. */
export function withMeasureOpened(toolkit: Toolkit, evaluator: Evaluator, current: Evaluation, share = 1): Evaluation {
  const course = findPromising(toolkit, current.solution, share);
  return course ? withCourse(toolkit, evaluator, current, course, true) : current;
}

/** The best single measure that is quickly found. It shows how many buses there are to be had. */
function firstMeasure(toolkit: Toolkit, evaluator: Evaluator, nothing: Evaluation): Evaluation {
  toolkit.model.outlines.beside([]);
  const found = findOutline(toolkit, OUTLINE.trialBuses, 1);
  return found ? staffedAnew(toolkit, evaluator, [found.outline], nothing) : nothing;
}

/** Designs all the measures anew for as many buses as are out, and chooses their buses anew. */
export function withMeasuresRedesigned(toolkit: Toolkit, evaluator: Evaluator, start: Evaluation, rounds: number): Evaluation {
  const current = start.solution.length > 0 ? start : firstMeasure(toolkit, evaluator, start);
  if (current.solution.length === 0) return start;
  toolkit.offers.promising = shortlistFor(toolkit, current);
  return (
    redesigned(
      toolkit,
      current.solution.map((measure) => toolkit.model.outlines.outlineOf(measure)),
      rounds,
    )
      .map((outlines) => staffedAnew(toolkit, evaluator, outlines, current))
      .filter(({ score }) => score > -Infinity)
      .reduce<Evaluation | undefined>((a, b) => (a && a.score >= b.score ? a : b), undefined) ?? current
  );
}
