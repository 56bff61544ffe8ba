import { lastStop, type Measure, type Offer } from '#blocking';
import { endOf } from '#schedule';
import type { Solution } from '../evaluator.js';
import { overlap } from '../buses/offers.js';
import {
  offersOf,
  pickIdle,
  pickMeasure,
  pickOrder,
  reassigned,
  replaced,
  staffed,
  withOffers,
  withoutOffer,
  type Operator,
  type Toolkit,
} from './operator.js';

const without = (measure: Measure, offer: Offer): Offer[] => offersOf(measure).filter((other) => other !== offer);
const othersOf = (solution: Solution, offer: Offer): Offer[] =>
  solution.flatMap(offersOf).filter((other) => other !== offer && other.spell === offer.spell);

/** Takes one offer from a measure, and gives another to the same measure or to a second one. */
function exchanged(toolkit: Toolkit, solution: Solution, from: Measure, old: Offer, to: Measure, fresh: Offer): Solution {
  if (from === to) return withOffers(toolkit, solution, from, [...without(from, old), fresh]);
  const measures = [
    staffed(toolkit, from.course, without(from, old), from),
    staffed(toolkit, to.course, [...offersOf(to), fresh], to),
  ];
  return replaced(solution, [from, to], measures);
}

/** Undefined where none of the offers leaves time for a trip. */
function withMore(toolkit: Toolkit, solution: Solution, measure: Measure, offers: readonly Offer[]): Solution | undefined {
  const more = offers.length > 0 ? staffed(toolkit, measure.course, [...offersOf(measure), ...offers], measure) : measure;
  return more.orders.some(({ offer }) => offers.includes(offer)) ? replaced(solution, [measure], [more]) : undefined;
}

export const addBus: Operator = {
  name: 'add bus',
  weight: 4,
  propose(current, toolkit) {
    const measure = pickMeasure(current.solution, toolkit.random);
    const found = measure ? toolkit.offers.find(measure.course, current, toolkit.random) : [];
    return measure && withMore(toolkit, current.solution, measure, found);
  },
};

export const dropBus: Operator = {
  name: 'drop bus',
  weight: 1.5,
  propose({ solution }, toolkit) {
    const { measure, order } = pickIdle(solution, toolkit) ?? {};
    return measure && order && withoutOffer(toolkit, solution, measure, order.offer);
  },
};

/** Sends one bus back to its block, and takes another. */
export const swapBus: Operator = {
  name: 'swap bus',
  weight: 4,
  propose(current, toolkit) {
    const { random, offers } = toolkit;
    const { measure, order } = pickIdle(current.solution, toolkit) ?? {};
    if (!measure || !order) return undefined;
    const { course } = random.chance(0.75) ? measure : pickMeasure(current.solution, random)!;
    const found = offers.find(course, current, random, order.offer.spell.vehicle);
    return found.length > 0 ? reassigned(toolkit, current.solution, order.offer.spell.vehicle, course, found) : undefined;
  },
};

/** Gives a bus to another measure. */
export const moveBus: Operator = {
  name: 'move bus',
  weight: 3,
  propose({ solution }, toolkit) {
    const { measure, order } = pickOrder(solution, toolkit.random) ?? {};
    if (!measure || !order) return undefined;
    const to = toolkit.random.pick(
      solution.filter((other) => other !== measure && toolkit.offers.mayRun(order.offer.spell, other.course)),
    );
    return to && exchanged(toolkit, solution, measure, order.offer, to, order.offer);
  },
};

/** Has a bus leave its block, or come back to it, a trip or two sooner or later. */
export const shiftOrder: Operator = {
  name: 'shift order',
  weight: 3,
  propose({ solution }, toolkit) {
    const { random, offers } = toolkit;
    const { measure, order } = pickOrder(solution, random) ?? {};
    if (!measure || !order) return undefined;
    const [step, end] = [random.pick([-2, -1, -1, 1, 1, 2])!, random.pick(['first', 'next'] as const)!];
    const offer = { ...order.offer, [end]: order.offer[end] + step };
    if (!offers.bids.mayMiss(offer) || othersOf(solution, order.offer).some((other) => overlap(other, offer))) return undefined;
    return exchanged(toolkit, solution, measure, order.offer, measure, offer);
  },
};

/** Has a bus of an extended line run on each time that it reaches the terminal: within its layover, or by missing a round trip. */
export const runOn: Operator = {
  name: 'run on',
  weight: 1.5,
  propose({ solution }, toolkit) {
    const { random, offers } = toolkit;
    const measure = random.pick(solution.filter(({ course }) => course.kind === 'extension'));
    if (!measure) return undefined;
    const { route, ways } = measure.course;
    const { scheduler } = toolkit.model.problem;
    const arrives = (run: Offer['spell']['trips'][number]): boolean =>
      run.pattern.route === route && lastStop(run) === ways[0].stops[0];
    const spell = random.pick(offers.spells.filter(({ trips }) => trips.some(arrives)));
    if (!spell) return undefined;
    const taken = solution.flatMap(offersOf).filter((offer) => offer.spell === spell);
    const [fresh, missing] = [[] as Offer[], random.chance(0.5) ? 0 : 2];
    spell.trips.forEach((run, i) => {
      const offer = { spell, first: i + 1, next: Math.min(spell.trips.length, i + 1 + missing) };
      const seconds = (spell.trips[offer.next]?.start ?? spell.dutyUntil) - endOf(run);
      const fits =
        arrives(run) && offers.bids.mayMiss(offer) && seconds >= scheduler.cycleOf(measure.course, scheduler.spans[0].from) / 2;
      if (fits && ![...taken, ...fresh].some((other) => overlap(other, offer))) fresh.push(offer);
    });
    return withMore(toolkit, solution, measure, fresh);
  },
};

export const BUS_OPERATORS: readonly Operator[] = [addBus, dropBus, swapBus, moveBus, shiftOrder, runOn];
