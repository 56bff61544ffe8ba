import type { Course, Offer } from '#blocking';
import { metresBetween } from '#geo';
import type { Evaluation, Evaluator, Solution } from './evaluator.js';
import { findCourse, pickIdle, reassigned, replaced, staffed, type Toolkit } from './operators/operator.js';
import { findOutline, redesigned } from './outline/design.js';
import type { Outline } from './outline/outlines.js';
import { OUTLINE, SEARCH } from './parameters.js';

/** The course that would add most to a solution, with a few buses on it. */
export function findPromising(toolkit: Toolkit, solution: Solution, share = 1): Course | undefined {
  const { outlines } = toolkit.model;
  const before = outlines.beside(solution.map((measure) => outlines.outlineOf(measure)));
  const found = findOutline(toolkit, OUTLINE.trialBuses, OUTLINE.openingShare * share);
  const course = found && findCourse(toolkit, found.outline.itinerary);
  if (!course || solution.some((measure) => measure.course === course)) return undefined;
  toolkit.offers.trialWorth = (found.value - before) / OUTLINE.trialBuses;
  return course;
}

/** One more bus for a course: the best of one that is not yet taken and of a few from the other measures. */
function withOneMore(toolkit: Toolkit, evaluator: Evaluator, current: Evaluation, course: Course): Evaluation | undefined {
  const { random, offers } = toolkit;
  const { solution } = current;
  const fresh = [...offers.find(course, current, random)];
  // With no limit on orders a course may take dozens of buses, so they are found several at a time.
  const own = solution.find((measure) => measure.course === course)?.orders.length ?? 0;
  for (let more = evaluator.limits.busesTold === Infinity ? Math.floor(own / SEARCH.ordersPerStep) : 0; more > 0; more--) {
    const others = offers.find(course, current, random);
    if (!others.some(({ spell }) => fresh.some((offer) => offer.spell === spell))) fresh.push(...others);
  }
  const candidates = fresh.length > 0 ? [reassigned(toolkit, solution, undefined, course, fresh)] : [];
  const others = solution.filter((measure) => measure.course !== course);
  for (let i = candidates.length; i < SEARCH.busesTried && others.length > 0; i++) {
    const { spell } = pickIdle(others, toolkit)!.order.offer;
    const isMoved = offers.mayRun(spell, course) && random.chance(0.5);
    const found = isMoved
      ? offers.bestOf(spell, course, offers.worthIn(current, random)).offers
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

/** Shares the buses of a solution among outlines: each stays on its course if it can, or goes to the nearest that needs it. */
function staffedAs(toolkit: Toolkit, solution: Solution, outlines: readonly Outline[]): Solution {
  const { offers, model } = toolkit;
  const { scheduler } = model.problem;
  const { stops } = scheduler.times.timetable;
  const all = solution.flatMap(({ course, orders }) =>
    orders.map((order) => ({ course, offer: order.offer, buses: model.outlines.outlineOf({ course, orders: [order] }).buses })),
  );
  const places = outlines.flatMap(({ itinerary, buses }) => {
    const course = findCourse(toolkit, itinerary);
    return course ? [{ course, needs: buses, offers: [] as Offer[] }] : [];
  });
  const distinct = places.filter((place, i) => places.findIndex(({ course }) => course === place.course) === i);
  const stays = (course: Course): number => Number(distinct.some((place) => place.course === course));
  for (const { course, offer, buses } of all.sort((a, b) => stays(b.course) - stays(a.course) || b.buses - a.buses)) {
    const { stop } = scheduler.positionOf(offer);
    const metresTo = (place: (typeof places)[number]): number =>
      place.course === course || stop === undefined
        ? -place.needs - Number(place.course === course) * all.length
        : Math.min(...place.course.ways[0].stops.map((call) => metresBetween(stops[stop], stops[call])));
    const allowed = distinct.filter((place) => offers.mayRun(offer.spell, place.course)).sort((a, b) => b.needs - a.needs);
    const place = allowed.filter(({ needs }) => needs > buses / 2).sort((a, b) => metresTo(a) - metresTo(b))[0] ?? allowed.at(0);
    if (!place) continue;
    place.offers.push(offer);
    place.needs -= buses;
  }
  const measures = distinct.map(({ course, offers: own }) =>
    staffed(
      toolkit,
      course,
      own,
      solution.find((measure) => measure.course === course),
    ),
  );
  return replaced([], [], measures);
}

/** Designs all the measures anew for the buses that are out. */
export function withMeasuresRedesigned(toolkit: Toolkit, evaluator: Evaluator, current: Evaluation, rounds: number): Evaluation {
  const start = current.solution.map((measure) => toolkit.model.outlines.outlineOf(measure));
  return (
    redesigned(toolkit, start, rounds)
      .map((outlines) => evaluator.evaluate(staffedAs(toolkit, current.solution, outlines)))
      .filter(({ score }) => score > -Infinity)
      .reduce<Evaluation | undefined>((a, b) => (a && a.score >= b.score ? a : b), undefined) ?? current
  );
}
