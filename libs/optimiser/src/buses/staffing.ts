import type { Spell } from '#blocking';
import type { Evaluation, Evaluator, Solution } from '../evaluator.js';
import { replaced, staffed, type Toolkit } from '../operators/operator.js';
import type { Outline } from '../outline/outlines.js';
import { OFFERS } from '../parameters.js';
import type { Assignment } from './bids.js';

/**
 * Makes measures of outlines, and chooses all their buses by greedy insertion. It works on times without trips, which takes as
 * long as a few dozen evaluations. What only a timetable shows is taken from `like`. `scale` is the share of the outlines'
 * promise that is believed.
 */
function staffedAt(toolkit: Toolkit, outlines: readonly Outline[], like: Evaluation, scale: number): Solution {
  const { offers, model } = toolkit;
  const all = outlines.map(({ itinerary }) => model.sites.courseOf(itinerary));
  const fitted = outlines.map(({ buses }) => Math.max(1, buses));
  const fit = (i: number): void => offers.worth.fit(all[i], fitted[i], outlines.toSpliced(i, 1));
  all.forEach((_, i) => fit(i));
  const courses = [...new Set(all)];
  const assigned: Assignment[] = [];
  // Each course gets one bus first, since it may be there to serve a station.
  for (const course of courses)
    assigned.push(...offers.bestAmong(offers.promising, offers.marketOf([course], assigned, like, scale)).assignments);
  const ceilings = new Map<Spell, number>();
  for (let count = -1; count < assigned.length;) {
    count = assigned.length;
    assigned.push(
      ...offers.bestAmong(offers.promising, offers.marketOf(courses, assigned, like, scale), { ceilings }).assignments,
    );
    // Returns that were fitted to a few buses can be level, and would go on to take every bus in town.
    all.forEach((course, i) => {
      if (offers.availability.meanBusesOn(course, assigned) <= OFFERS.refittedAt * fitted[i]) return;
      fitted[i] *= OFFERS.refittedAt;
      fit(i);
    });
  }
  const measures = courses.map((course) =>
    staffed(
      toolkit,
      course,
      assigned.flatMap((each) => (each.course === course ? each.offer : [])),
    ),
  );
  return replaced([], [], measures);
}

/** An outline that promises too much gets buses that cost more than they win. This lowers the promise for as long as the score rises. */
export function staffedAnew(toolkit: Toolkit, evaluator: Evaluator, outlines: readonly Outline[], like: Evaluation): Evaluation {
  let best: Evaluation | undefined;
  for (const scale of OFFERS.staffedAt) {
    const next = evaluator.evaluate(staffedAt(toolkit, outlines, like, scale));
    if (best && next.score <= best.score) break;
    best = next;
  }
  return best!;
}
