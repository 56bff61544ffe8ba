import { durationOf, type Course, type Measure, type Offer, type Order, type Vehicle } from '#blocking';
import { metresBetween, type Point } from '#geo';
import type { Evaluation, Solution } from '../evaluator.js';
import type { Model } from '../model.js';
import type { Offers } from '../buses/offers.js';
import { SEARCH } from '../parameters.js';
import type { Random } from '../random.js';
import type { Itinerary, Site } from '../sites.js';

/** What an operator works with. */
export interface Toolkit {
  readonly model: Model;
  readonly offers: Offers;
  readonly random: Random;
}

/** One way to change a solution. It only proposes: the search evaluates the candidate, and keeps it or not. */
export interface Operator {
  readonly name: string;
  /** How often it is drawn, against the others. */
  readonly weight: number;
  /** Undefined where it finds nothing to change. */
  propose(current: Evaluation, toolkit: Toolkit): Solution | undefined;
}

export const offersOf = ({ orders }: Measure): Offer[] => orders.map(({ offer }) => offer);

/** Larger measures are drawn more often. */
export function pickMeasure(solution: Solution, random: Random): Measure | undefined {
  return random.pickBy(solution, ({ orders }) => Math.sqrt(orders.length));
}

export function pickOrder(solution: Solution, random: Random): { measure: Measure; order: Order } | undefined {
  const measure = random.pickBy(solution, ({ orders }) => orders.length);
  return measure && { measure, order: random.pick(measure.orders)! };
}

/** Draws an order, the more often the less time its bus spends carrying riders. */
export function pickIdle(solution: Solution, { random }: Toolkit): { measure: Measure; order: Order } | undefined {
  const all = solution.flatMap((measure) => measure.orders.map((order) => ({ measure, order })));
  const busy = new Map<Vehicle, number>();
  for (const { order } of all) {
    const { vehicle } = order.offer.spell;
    busy.set(
      vehicle,
      order.trips.reduce((sum, trip) => sum + durationOf(trip), busy.get(vehicle) ?? 0),
    );
  }
  return random.pickBy(all, ({ order }) => 1 / (SEARCH.idleFloor + busy.get(order.offer.spell.vehicle)!));
}

/** A course run by these buses. Their trips stay close to those of `from`, and on its course their standing orders stay as they are. */
export function staffed({ model }: Toolkit, course: Course, offers: readonly Offer[], from?: Measure): Measure {
  const standing =
    from?.course === course ? from.orders.filter(({ offer, isStanding }) => isStanding && offers.includes(offer)) : [];
  const fresh = offers.filter((offer) => !standing.some((order) => order.offer === offer));
  return {
    course,
    orders: [...standing, ...model.problem.scheduler.ordersOf(course, fresh, { beside: standing, like: from?.orders })],
  };
}

/** The solution with some measures in the place of others. One with no bus is left out. */
export function replaced(solution: Solution, old: readonly (Measure | undefined)[], fresh: readonly Measure[]): Solution {
  return [...solution.filter((measure) => !old.includes(measure)), ...fresh.filter(({ orders }) => orders.length > 0)];
}

export function withOffers(toolkit: Toolkit, solution: Solution, measure: Measure, offers: readonly Offer[]): Solution {
  return replaced(solution, [measure], [staffed(toolkit, measure.course, offers, measure)]);
}

export function withoutOffer(toolkit: Toolkit, solution: Solution, measure: Measure, offer: Offer): Solution {
  return withOffers(
    toolkit,
    solution,
    measure,
    offersOf(measure).filter((other) => other !== offer),
  );
}

/** The solution with none of one bus's orders, and with some more offers on a course. */
export function reassigned(
  toolkit: Toolkit,
  solution: Solution,
  freed: Vehicle | undefined,
  course: Course,
  found: readonly Offer[],
): Solution {
  const measures = solution.some((measure) => measure.course === course) ? solution : [...solution, { course, orders: [] }];
  const changed = measures.map((measure) => {
    const offers = [
      ...offersOf(measure).filter(({ spell }) => spell.vehicle !== freed),
      ...(measure.course === course ? found : []),
    ];
    return measure.course === course || offers.length < measure.orders.length
      ? staffed(toolkit, measure.course, offers, measure)
      : measure;
  });
  return replaced([], [], changed);
}

/** The places of an itinerary in order, from its terminal if it has one. */
export function placesOf({ model }: Toolkit, { terminal, sites }: Itinerary): readonly Point[] {
  return terminal ? [model.problem.scheduler.times.timetable.stops[terminal.arrival], ...sites] : sites;
}

/** Undefined where the itinerary is no course: it goes nowhere, calls twice at one place, or takes too long. */
export function findCourse(toolkit: Toolkit, itinerary: Itinerary): Course | undefined {
  const { sites, pool, problem } = toolkit.model;
  const { feed } = problem.scheduler.times.timetable.routes[itinerary.route];
  const calls = [...(itinerary.terminal ? [itinerary.terminal.arrival] : []), ...itinerary.sites.map(({ stops }) => stops[0])];
  if (calls.length < 2 || new Set(calls.map(pool.positionOf)).size < calls.length) return undefined;
  if (itinerary.sites.some((site) => site.feed !== feed || site.stops.includes(itinerary.terminal?.departure ?? -1)))
    return undefined;
  const course = sites.courseOf(itinerary);
  return problem.scheduler.usualTiming(course, 0).arrivals[calls.length - 1] <= SEARCH.longestWay ? course : undefined;
}

/** The itinerary with a site where it adds least, and the straight metres that it adds there. */
export function withSite(toolkit: Toolkit, itinerary: Itinerary, site: Site): { itinerary: Itinerary; detour: number } {
  const places = placesOf(toolkit, itinerary);
  const offset = places.length - itinerary.sites.length;
  let detour = Infinity;
  let position = 0;
  let fromBefore = offset > 0 ? metresBetween(places[0], site) : 0;
  for (let at = offset; at <= places.length; at++) {
    const toAfter = at < places.length ? metresBetween(site, places[at]) : 0;
    const metres = fromBefore + toAfter - (at > 0 && at < places.length ? metresBetween(places[at - 1], places[at]) : 0);
    if (metres < detour) {
      detour = metres;
      position = at - offset;
    }
    fromBefore = toAfter;
  }
  return { itinerary: { ...itinerary, sites: itinerary.sites.toSpliced(position, 0, site) }, detour };
}
