import type { Course, Measure, Offer } from '#blocking';
import { isNamed } from '#settings';
import type { Solution } from './evaluator.js';
import { offersOf, staffed } from './operators/operator.js';
import { SEARCH } from './parameters.js';
import { withCourse } from './perturbation.js';
import type { Search } from './search.js';
import { isDuring } from './survey/scale.js';

/**
 * Where a new search starts from the measures in force. Orders that break today's limits go, and so do measures that no longer win
 * anything. With `goesOn`, the outage outlasts the orders, so the same buses are scheduled anew for as long as they pay.
 */
export function resumed(search: Search, standing: readonly Measure[], goesOn: boolean): Solution {
  const { evaluator, toolkit } = search;
  const { offers, random } = toolkit;
  const { scheduler, limits } = toolkit.model.problem;
  const isProtected = ({ kind, route }: Course): boolean =>
    kind === 'extension' && limits.protectedRoutes.some((name) => isNamed(scheduler.times.timetable.routes[route], name));
  // An order that outlasts the outage is cut short at the first trip that may no longer be missed, and scheduled anew.
  const cutShort = (offer: Offer): Offer => {
    let { next } = offer;
    while (!offers.mayMiss({ ...offer, next })) next--;
    return next === offer.next ? offer : { ...offer, next };
  };
  const allowed = standing
    .filter(({ course }) => !isProtected(course))
    .map(({ course, orders }) => {
      const usable = orders.filter(({ offer }) => offers.spells.includes(offer.spell));
      const stands = usable.filter(({ trips }) => trips.every(({ start }) => isDuring(scheduler.spans, start)));
      return staffed(
        toolkit,
        course,
        usable.map(({ offer }) => cutShort(offer)),
        { course, orders: stands },
      );
    });
  let current = evaluator.evaluate(allowed.filter(({ orders }) => orders.length > 0));
  while (current.score === -Infinity && current.solution.length > 0) {
    const [{ course, orders }, ...others] = current.solution.toSorted((a, b) => b.orders.length - a.orders.length);
    current = evaluator.evaluate(orders.length > 1 ? [{ course, orders: orders.slice(0, -1) }, ...others] : others);
  }
  if (goesOn) {
    const worth = offers.worthIn(current, random);
    for (const measure of current.solution) {
      const taken = current.solution.filter((other) => other !== measure).flatMap(offersOf);
      const longer = [...new Set(offersOf(measure).map(({ spell }) => spell))].flatMap(
        (spell) =>
          offers.bestOf(
            spell,
            measure.course,
            worth,
            taken.filter((offer) => offer.spell === spell),
          ).offers,
      );
      const others = current.solution.filter((other) => other !== measure);
      const candidates = [longer, offersOf(measure)]
        .map((some) => staffed(toolkit, measure.course, some))
        .filter(({ orders }) => orders.length > 0);
      current = candidates
        .map((anew) => evaluator.evaluate([...others, anew]))
        .reduce((a, b) => (b.score > a.score ? b : a), current);
    }
  }
  for (const { course } of allowed.filter(({ orders }) => orders.length === 0))
    current = withCourse(toolkit, evaluator, current, course);
  for (const measure of current.solution) {
    const without = evaluator.evaluate(current.solution.filter((other) => other !== measure));
    if (current.won - without.won < SEARCH.leastWon && without.uncoveredStations === current.uncoveredStations) current = without;
  }
  return current.solution;
}
