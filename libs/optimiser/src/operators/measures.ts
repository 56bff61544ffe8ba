import { metresBetween } from '#geo';
import type { Random } from '../random.js';
import type { Itinerary } from '../sites.js';
import { findCourse, offersOf, pickMeasure, replaced, staffed, type Operator } from './operator.js';

/** Gives some of a measure's buses a copy of it that skips calls or turns short. */
export const splitMeasure: Operator = {
  name: 'split measure',
  weight: 1,
  propose({ solution }, toolkit) {
    const { random, model } = toolkit;
    const measure = pickMeasure(solution, random);
    if (!measure || measure.orders.length < 2) return undefined;
    const itinerary = model.sites.itineraryOf(measure.course);
    const [from, to] = [random.below(itinerary.sites.length), random.below(itinerary.sites.length)].sort((a, b) => a - b);
    const share = random.between(0.3, 1);
    const sites = random.chance(0.5)
      ? itinerary.sites.filter((_, i) => i >= from && i <= to && (i === from || i === to || random.chance(share)))
      : itinerary.sites.filter((_, i) => i <= from || i >= to);
    const course = findCourse(toolkit, { ...itinerary, sites });
    if (!course || solution.some((other) => other.course === course)) return undefined;
    const moved = offersOf(measure).filter(() => random.chance(0.4));
    const kept = offersOf(measure).filter((offer) => !moved.includes(offer));
    return replaced(solution, [measure], [staffed(toolkit, measure.course, kept, measure), staffed(toolkit, course, moved)]);
  },
};

/** Ends a measure, and gives its buses to another. */
export const closeMeasure: Operator = {
  name: 'close measure',
  weight: 0.7,
  propose({ solution }, toolkit) {
    const { random, offers } = toolkit;
    const measure = random.pickBy(solution, ({ orders }) => 1 / orders.length);
    if (!measure) return undefined;
    const heir = pickMeasure(
      solution.filter((other) => other !== measure && offersOf(measure).every(({ spell }) => offers.mayRun(spell, other.course))),
      random,
    );
    if (!heir || random.chance(0.2)) return replaced(solution, [measure], []);
    return replaced(solution, [measure, heir], [staffed(toolkit, heir.course, [...offersOf(heir), ...offersOf(measure)], heir)]);
  },
};

/** Two itineraries that swap their tails where they come close (2-opt*). The first can be the two joined end to end. */
export function crossed(a: Itinerary, b: Itinerary, random: Random): [Itinerary, Itinerary] {
  const [head, tail] = [a, b].map(({ terminal, sites }) => (!terminal && random.chance(0.5) ? sites.toReversed() : sites));
  const shared = [...head.keys()].filter((i) => tail.includes(head[i]));
  const cut =
    (random.chance(0.5) ? random.pick(shared) : undefined) ?? (random.chance(0.5) ? head.length - 1 : random.below(head.length));
  const distances = tail.map((site) => metresBetween(site, head[cut]));
  const meets = distances.indexOf(Math.min(...distances));
  return [
    { ...a, sites: [...new Set([...head.slice(0, cut + 1), ...tail.slice(meets)])] },
    { ...b, sites: [...new Set([...tail.slice(0, meets + 1), ...head.slice(cut + 1)])] },
  ];
}

/** Joins two measures end to end, or has them swap their tails. */
export const crossMeasures: Operator = {
  name: 'cross measures',
  weight: 1,
  propose({ solution }, toolkit) {
    const { random, model, offers } = toolkit;
    const one = random.pick(solution);
    const other = random.pick(solution.filter((measure) => measure !== one));
    if (!one || !other || !offersOf(other).every(({ spell }) => offers.mayRun(spell, one.course))) return undefined;
    const [a, b] = [one, other].map(({ course }) => model.sites.itineraryOf(course));
    const [first, second] = crossed(a, b, random).map((itinerary) => findCourse(toolkit, itinerary));
    if (!first || first === second || solution.some(({ course }) => course === first || course === second)) return undefined;
    const measures =
      second && random.chance(0.6)
        ? [staffed(toolkit, first, offersOf(one)), staffed(toolkit, second, offersOf(other))]
        : [staffed(toolkit, first, [...offersOf(one), ...offersOf(other)])];
    return replaced(solution, [one, other], measures);
  },
};

/** Spaces all the trips of a measure anew, where some are those of standing orders. */
export const retimeMeasure: Operator = {
  name: 'retime measure',
  weight: 0.7,
  propose({ solution }, toolkit) {
    const measure = toolkit.random.pick(solution.filter(({ orders }) => orders.some(({ isStanding }) => isStanding)));
    return measure && replaced(solution, [measure], [staffed(toolkit, measure.course, offersOf(measure))]);
  },
};

export const MEASURE_OPERATORS: readonly Operator[] = [splitMeasure, closeMeasure, crossMeasures, retimeMeasure];
