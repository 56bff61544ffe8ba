import type { Measure } from '#blocking';
import { metresBetween } from '#geo';
import type { Solution } from '../evaluator.js';
import { OUTLINE, SEARCH } from '../parameters.js';
import type { Itinerary } from '../sites.js';
import { findCourse, offersOf, pickMeasure, replaced, staffed, withSite, type Operator, type Toolkit } from './operator.js';

/** An operator that changes where one measure calls, and keeps its buses. */
export interface CallOperator extends Operator {
  change(itinerary: Itinerary, toolkit: Toolkit): Itinerary | undefined;
}

/** Proposes the itinerary that `find` gives for one measure. */
function proposing(find: (measure: Measure, solution: Solution, toolkit: Toolkit) => Itinerary | undefined): Operator['propose'] {
  return ({ solution }, toolkit) => {
    const measure = pickMeasure(solution, toolkit.random);
    const itinerary = measure && find(measure, solution, toolkit);
    const course = itinerary && findCourse(toolkit, itinerary);
    if (!course || solution.some((other) => other.course === course)) return undefined;
    const offers = offersOf(measure).filter(({ spell }) => toolkit.offers.mayRun(spell, course));
    return replaced(solution, [measure], [staffed(toolkit, course, offers, measure)]);
  };
}

function callOperator(name: string, weight: number, change: CallOperator['change']): CallOperator {
  const propose = proposing(({ course }, _, toolkit) => change(toolkit.model.sites.itineraryOf(course), toolkit));
  return { name, weight, change, propose };
}

/** The operator, but for the changes that the measure's outline speaks against. Most are bad, and cheap to rule out so. */
export function screened(operator: CallOperator): Operator {
  const propose = proposing((measure, solution, toolkit) => {
    const { outlines } = toolkit.model;
    const { itinerary: own, buses } = outlines.outlineOf(measure);
    outlines.beside(solution.filter((other) => other !== measure).map((other) => outlines.outlineOf(other)));
    const least = outlines.valueWith({ itinerary: own, buses }) - OUTLINE.doubt;
    for (let tries = 0; tries < OUTLINE.changesTried; tries++) {
      const itinerary = operator.change(own, toolkit);
      if (itinerary && outlines.valueWith({ itinerary, buses }) >= least) return itinerary;
    }
    return undefined;
  });
  return { ...operator, propose };
}

/** Cheapest insertion of the best of a few sites. */
export const addCall = callOperator('add call', 5, (itinerary, toolkit) => {
  const { model, random } = toolkit;
  const drawn = Array.from({ length: 1 + random.below(2 * SEARCH.detoursTried) }, () => random.pick(model.pool.all)!);
  const tried = drawn.filter((site) => !itinerary.sites.includes(site)).map((site) => withSite(toolkit, itinerary, site));
  return tried.sort((a, b) => a.detour - b.detour)[0]?.itinerary;
});

/** Goes on from one end to a site near it. */
export const lengthen = callOperator('lengthen', 2, (itinerary, { model, random }) => {
  const { sites, terminal } = itinerary;
  const atStart = !terminal && random.chance(0.5);
  const site = random.pickEarly(model.pool.around(sites[atStart ? 0 : sites.length - 1]).slice(0, 5 * SEARCH.neighbours));
  return site && { ...itinerary, sites: atStart ? [site, ...sites] : [...sites, site] };
});

export const dropCall = callOperator('drop call', 4, (itinerary, { random }) => ({
  ...itinerary,
  sites: itinerary.sites.toSpliced(random.below(itinerary.sites.length), random.chance(0.25) ? 2 : 1),
}));

/** Calls at a neighbouring site instead. */
export const moveCall = callOperator('move call', 5, (itinerary, toolkit) => {
  const { model, random } = toolkit;
  const position = random.below(itinerary.sites.length);
  const site = random.pickEarly(model.pool.around(itinerary.sites[position]).slice(0, SEARCH.neighbours));
  return site && withSite(toolkit, { ...itinerary, sites: itinerary.sites.toSpliced(position, 1) }, site).itinerary;
});

/** Makes a shuttle the extension of a line that ends near one of its ends, or an extension that of another line. */
export const joinLine = callOperator('join a line', 1.5, (itinerary, toolkit) => {
  const { model, random } = toolkit;
  const whole = itinerary.terminal ? [model.sites.at(itinerary.terminal.arrival), ...itinerary.sites] : itinerary.sites;
  const sites = random.chance(0.5) ? whole : whole.toReversed();
  const nearest = model.pool.lineEnds.toSorted((a, b) => metresBetween(a, sites[0]) - metresBetween(b, sites[0]));
  const end = random.pickEarly(nearest.slice(0, SEARCH.neighbours));
  if (!end) return undefined;
  const position = model.pool.positionOf(end.terminal.arrival);
  return {
    route: end.route,
    terminal: end.terminal,
    sites: sites.filter(({ stops }) => model.pool.positionOf(stops[0]) !== position),
  };
});

/** Makes an extension a shuttle, which is then free to start elsewhere. */
export const leaveLine = callOperator('leave the line', 0.5, (itinerary, toolkit) => {
  const { terminal, route, sites } = itinerary;
  if (
    !terminal ||
    (toolkit.model.problem.settings.bus.shuttleRoute !== undefined && route !== toolkit.model.shuttleRoutes[0].index)
  )
    return undefined;
  const start = toolkit.model.pool.all[toolkit.model.pool.positionOf(terminal.arrival)];
  return { route, sites: start && (sites.length < 2 || toolkit.random.chance(0.5)) ? [start, ...sites] : sites };
});

export const CALL_OPERATORS: readonly CallOperator[] = [addCall, lengthen, dropCall, moveCall];
/** These change which line a measure extends, if any. */
export const LINE_OPERATORS: readonly CallOperator[] = [joinLine, leaveLine];
