import { spareNamed, type Course, type Offer, type Spell } from '#blocking';
import { metresBetween } from '#geo';
import type { Evaluation, Evaluator } from './evaluator.js';
import type { Model } from './model.js';
import { CALL_OPERATORS } from './operators/calls.js';
import { findCourse, pickIdle, reassigned, staffed, withSite, type Toolkit } from './operators/operator.js';
import { OBJECTIVE, SEARCH } from './parameters.js';
import type { Itinerary } from './sites.js';

/** A rough course: along a corridor or a full line, on from a terminal, or straight between a few sites. */
function drawItinerary(toolkit: Toolkit): Itinerary | undefined {
  const { pool } = toolkit.model;
  const { random } = toolkit;
  const corridor = random.pickEarly(pool.corridors);
  if (!corridor) return undefined;
  const [from, to] = [random.below(corridor.sites.length), random.below(corridor.sites.length)].sort((a, b) => a - b);
  const [part, share] = [random.chance(0.3) ? corridor.sites : corridor.sites.slice(from, to + 1), random.between(0, 1.5)];
  const along = { ...corridor, sites: part.filter((_, i) => i === 0 || i === part.length - 1 || random.chance(share)) };
  const anySite = (): Itinerary['sites'][number] => random.pickEarly(pool.all)!;
  const kinds = [
    (): Itinerary => along,
    (): Itinerary => withSite(toolkit, along, anySite()).itinerary,
    (): Itinerary => withSite(toolkit, { ...corridor, sites: [random.pick(corridor.sites)!, anySite()] }, anySite()).itinerary,
    (): Itinerary => ({ ...corridor, sites: [anySite(), anySite()] }),
    (): Itinerary | undefined => {
      const end = random.pickEarly(pool.lineEnds);
      if (!end) return undefined;
      const onward = along.sites.filter(({ stops }) => pool.positionOf(stops[0]) !== pool.positionOf(end.terminal.arrival));
      const isBackward = onward.length > 1 && metresBetween(end, onward[0]) > metresBetween(end, onward[onward.length - 1]);
      return { route: end.route, terminal: end.terminal, sites: isBackward ? onward.toReversed() : onward };
    },
    ...(pool.fullLines.length > 0 && random.chance(0.3) ? [(): Itinerary | undefined => random.pickEarly(pool.fullLines)] : []),
  ];
  return random.pick(kinds)!();
}

/** Buses that do not exist, with which courses are compared before any real one is found for them. */
export function imaginedSpares({ problem }: Model, count: number): Offer[] {
  return Array.from({ length: count }, () => {
    const spell: Spell = {
      vehicle: spareNamed('imagined'),
      position: { time: problem.sparesFrom },
      trips: [],
      dutyUntil: Infinity,
    };
    return { spell, first: 0, next: 0 };
  });
}

/** The course that would add most to a solution: the best of some rough ones, refined call by call. */
export function findPromising(toolkit: Toolkit, evaluator: Evaluator, { solution, won: before }: Evaluation): Course | undefined {
  const { random, offers, model } = toolkit;
  const buses = imaginedSpares(model, SEARCH.trialBuses);
  const { requireCoverage } = model.problem.settings.limits;
  const seen = new Set(solution.map(({ course }) => course));
  let best: { itinerary: Itinerary; course: Course; value: number; won: number } | undefined;
  const tryOut = (itinerary: Itinerary | undefined): void => {
    const course = itinerary && findCourse(toolkit, itinerary);
    if (!course || seen.has(course) || !offers.spells.some((spell) => offers.mayRun(spell, course))) return;
    seen.add(course);
    const { won, uncoveredStations } = evaluator.evaluate([...solution, staffed(toolkit, course, buses)]);
    const value =
      won - OBJECTIVE.callPrice * itinerary.sites.length - (requireCoverage ? OBJECTIVE.uncoveredPrice * uncoveredStations : 0);
    if (value > (best?.value ?? -Infinity)) best = { itinerary, course, value, won };
  };
  for (const course of toolkit.elite.slice(-SEARCH.elite)) if (random.chance(0.5)) tryOut(model.sites.itineraryOf(course));
  for (let i = 0; i < SEARCH.drawn; i++) tryOut(drawItinerary(toolkit));
  for (let i = 0; best && i < SEARCH.refined; i++)
    tryOut(random.pickBy(CALL_OPERATORS, ({ weight }) => weight)!.change(best.itinerary, toolkit));
  if (best) toolkit.elite.push(best.course);
  if (best) offers.trialWorth = (best.won - before) / buses.length;
  return best?.course;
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

/** Opens the most promising new measure, even at a loss, so that the search leaves the solution that it has settled on. */
export function perturbed(toolkit: Toolkit, evaluator: Evaluator, current: Evaluation): Evaluation {
  const { random } = toolkit;
  const ruined = current.solution.length > 1 && random.chance(SEARCH.ruinChance) ? random.pick(current.solution) : undefined;
  const rest = ruined ? evaluator.evaluate(current.solution.filter((measure) => measure !== ruined)) : current;
  const course = findPromising(toolkit, evaluator, rest);
  return course ? withCourse(toolkit, evaluator, rest, course, true) : current;
}
