import { missedIn, type AddedTrip, type Course, type Measure, type Offer, type Order } from '#blocking';
import type { RouteIndex } from '#schedule';
import { isNamed } from '#settings';
import type { EpochSeconds } from '#time';
import type { Evaluation, Solution } from './evaluator.js';
import { assignmentsOf, overlap } from './buses/offers.js';
import { offersOf, replaced } from './operators/operator.js';
import { REPLAN } from './parameters.js';
import { withCourse } from './perturbation.js';
import type { Search } from './search.js';
import { isDuring } from './survey/scale.js';

export interface Resumption {
  /** An edit leaves alone all that it does not name, though the survey may now think less of it. */
  readonly isEdit: boolean;
  /** Set where the outage outlasts the orders: their trips from this time on are scheduled anew. */
  readonly prolongsFrom?: EpochSeconds;
  /** Measures that stay whatever they win, and those that are given buses if they have none. */
  readonly kept: readonly Course[];
  readonly restaffed: readonly Course[];
}

/** The orders that can still be carried out. One that misses a trip which may no longer be missed is cut short there. */
function stillPossible({ toolkit }: Search, standing: Solution, isEdit: boolean): Solution {
  const { offers } = toolkit;
  const { scheduler, limits } = toolkit.model.problem;
  const isProtected = (route: RouteIndex): boolean =>
    limits.protectedRoutes.some((name) => isNamed(scheduler.times.timetable.routes[route], name));
  const mayStand = (offer: Offer): boolean =>
    isEdit
      ? missedIn(offer).every(({ pattern, start }) => !isProtected(pattern.route) && isDuring(scheduler.spans, start))
      : offers.bids.mayMiss(offer);
  const cutShort = (offer: Offer): Offer => (mayStand(offer) ? offer : cutShort({ ...offer, next: offer.next - 1 }));
  const measures = standing
    .filter(({ course }) => course.kind === 'shuttle' || !isProtected(course.route))
    .map(({ course, orders }) => {
      const usable = orders.filter(({ offer }) => offers.spells.includes(offer.spell));
      const isOpen = ({ start }: AddedTrip): boolean => isDuring(scheduler.spans, start);
      const beside = usable.filter(({ offer, trips }) => mayStand(offer) && trips.every(isOpen));
      const cut = usable
        .filter((order) => !beside.includes(order))
        .map(({ offer: whole, trips }) => {
          const offer = cutShort(whole);
          const end = trips.findIndex((trip) => !isOpen(trip) || !scheduler.letsBusBack(offer, trip));
          return { offer, trips: end < 0 ? trips : trips.slice(0, end) };
        });
      const begun = cut.filter(({ trips }) => trips.length > 0);
      const anew = cut.filter((order) => !begun.includes(order)).map(({ offer }) => offer);
      return { course, orders: [...beside, ...scheduler.ordersOf(course, anew, { beside, begun })] };
    });
  return replaced([], [], measures);
}

/** Sends buses back until the limits are kept, each time the one that brings them nearest. */
function withinLimits({ evaluator }: Search, start: Evaluation): Evaluation {
  let current = start;
  while (current.excess > 0 && current.solution.length > 0) {
    const { solution } = current;
    current = solution
      .flatMap((measure) =>
        measure.orders.map((order) =>
          evaluator.evaluate(
            replaced(solution, [measure], [{ ...measure, orders: measure.orders.filter((other) => other !== order) }]),
          ),
        ),
      )
      .reduce((a, b) => ((b.excess - a.excess || a.won - b.won) < 0 ? b : a));
  }
  return current;
}

/** The measure with its trips before a time as they are, and its buses on it after that: for as long as they pay, and as they were. */
function prolonged({ toolkit }: Search, current: Evaluation, measure: Measure, from: EpochSeconds): Measure[] {
  const { offers, model } = toolkit;
  const { scheduler } = model.problem;
  const { course, orders } = measure;
  const endsAfter = ({ spell, next }: Offer): boolean => (spell.trips[next]?.start ?? spell.dutyUntil) > from;
  const [open, done] = [orders.filter(({ offer }) => endsAfter(offer)), orders.filter(({ offer }) => !endsAfter(offer))];
  const begun = open
    .map(({ offer, trips }) => ({ offer, trips: trips.filter(({ start }) => start < from) }))
    .filter(({ trips }) => trips.length > 0);
  let assigned = assignmentsOf(current.solution);
  const longer = [...new Set(offersOf(measure).map(({ spell }) => spell))].flatMap((spell) => {
    assigned = assigned.filter(({ offer }) => offer.spell !== spell || !open.some((order) => order.offer === offer));
    const { assignments } = offers.bids.bestOf(spell, offers.marketOf([course], assigned, current));
    assigned = [...assigned, ...assignments];
    return assignments.map(({ offer }) => offer).filter(endsAfter);
  });
  const scheduledOn = (some: readonly Offer[]): Measure => {
    const goOn = begun.map(({ offer, trips }): Order => {
      const next = Math.max(offer.next, ...some.filter((other) => overlap(other, offer)).map((other) => other.next));
      return { offer: { ...offer, next }, trips };
    });
    const later = some.filter((offer) => !goOn.some((order) => overlap(order.offer, offer)));
    return { course, orders: [...done, ...scheduler.ordersOf(course, later, { begun: goOn })] };
  };
  const own = open.map(({ offer }) => offer);
  const isNew = (offer: Offer): boolean => !own.some((other) => overlap(other, offer));
  return [longer.filter((offer) => !isNew(offer) || scheduler.positionOf(offer).time >= from), own].map(scheduledOn);
}

/** Where a new search starts from the measures in force. */
export function resumed(search: Search, standing: Solution, { isEdit, prolongsFrom, kept, restaffed }: Resumption): Solution {
  const { evaluator, toolkit } = search;
  let current = evaluator.evaluate(stillPossible(search, standing, isEdit));
  if (!isEdit) current = withinLimits(search, current);
  for (const measure of prolongsFrom === undefined ? [] : current.solution) {
    const { solution } = current;
    current = prolonged(search, current, measure, prolongsFrom!)
      .map((anew) => evaluator.evaluate(replaced(solution, [measure], [anew])))
      .reduce((a, b) => (b.score > a.score ? b : a), current);
  }
  for (const course of restaffed.filter((each) => !current.solution.some((measure) => measure.course === each)))
    current = withCourse(toolkit, evaluator, current, course);
  for (const measure of isEdit ? [] : current.solution.filter(({ course }) => !kept.includes(course))) {
    const without = evaluator.evaluate(replaced(current.solution, [measure], []));
    if (current.won - without.won < REPLAN.leastWon && without.uncoveredStations === current.uncoveredStations) current = without;
  }
  return current.solution;
}
