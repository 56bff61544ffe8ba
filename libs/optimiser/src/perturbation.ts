import { spareNamed, type Course, type Offer, type Spell } from '#blocking';
import { metresBetween } from '#geo';
import type { Evaluation, Evaluator } from './evaluator.js';
import type { Model } from './model.js';
import { CALL_OPERATORS } from './operators/calls.js';
import { findCourse, pickIdle, reassigned, staffed, withSite, type Toolkit } from './operators/operator.js';
import { OBJECTIVE, SEARCH } from './parameters.js';
import type { Itinerary } from './sites.js';

/** From a closed station straight to any site, calling at those on the way. Such a course can meet lines that the railway only fed. */
function across(toolkit: Toolkit, corridor: Itinerary): Itinerary {
  const { random, model } = toolkit;
  let itinerary: Itinerary = { ...corridor, sites: [random.pick(corridor.sites)!, random.pick(model.pool.all)!] };
  for (const site of model.pool.around(itinerary.sites[0])) {
    const longer = withSite(toolkit, itinerary, site);
    const isClear = itinerary.sites.every((other) => metresBetween(site, other) > SEARCH.across.spacingMetres);
    if (isClear && longer.detour < random.between(0, SEARCH.across.detourMetres)) itinerary = longer.itinerary;
  }
  return itinerary;
}

/** A rough course: along a corridor or a full line, on from a terminal, or across town. */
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
    (): Itinerary | undefined => {
      const end = random.pickEarly(pool.lineEnds);
      if (!end) return undefined;
      const onward = along.sites.filter(({ stops }) => pool.positionOf(stops[0]) !== pool.positionOf(end.terminal.arrival));
      const isBackward = onward.length > 1 && metresBetween(end, onward[0]) > metresBetween(end, onward[onward.length - 1]);
      return { route: end.route, terminal: end.terminal, sites: isBackward ? onward.toReversed() : onward };
    },
    ...(pool.fullLines.length > 0 && random.chance(0.3) ? [(): Itinerary | undefined => random.pickEarly(pool.fullLines)] : []),
  ];
  return random.chance(SEARCH.across.share) ? across(toolkit, corridor) : random.pick(kinds)!();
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

interface Trial {
  readonly itinerary: Itinerary;
  readonly course: Course;
  readonly value: number;
  readonly won: number;
}

/** The course that would add most to a solution. The best few of some rough ones are refined call by call, and their best further. */
export function findPromising(
  toolkit: Toolkit,
  evaluator: Evaluator,
  { solution, won: before }: Evaluation,
  share = 1,
): Course | undefined {
  const { random, offers, model } = toolkit;
  const buses = imaginedSpares(model, SEARCH.trialBuses);
  const { requireCoverage } = model.problem.settings.limits;
  const seen = new Set(solution.map(({ course }) => course));
  const tryOut = (itinerary: Itinerary | undefined): Trial[] => {
    const course = itinerary && findCourse(toolkit, itinerary);
    if (!course || seen.has(course) || !offers.spells.some((spell) => offers.mayRun(spell, course))) return [];
    seen.add(course);
    const { won, uncoveredStations } = evaluator.evaluate([...solution, staffed(toolkit, course, buses)]);
    const value =
      won - OBJECTIVE.callPrice * itinerary.sites.length - (requireCoverage ? OBJECTIVE.uncoveredPrice * uncoveredStations : 0);
    return [{ itinerary, course, value, won }];
  };
  const bestOf = (trials: Trial[], count: number): Trial[] => trials.sort((a, b) => b.value - a.value).slice(0, count);
  const refined = (start: Trial, moves: number): Trial => {
    let best = start;
    for (let move = 0; move < moves; move++) {
      [best] = bestOf(
        [best, ...tryOut(random.pickBy(CALL_OPERATORS, ({ weight }) => weight)!.change(best.itinerary, toolkit))],
        1,
      );
    }
    return best;
  };
  const known = toolkit.elite
    .slice(-SEARCH.elite)
    .filter(() => random.chance(0.5))
    .map((course) => model.sites.itineraryOf(course));
  const drawn = Array.from({ length: Math.max(SEARCH.fewestDrawn, share * SEARCH.drawn) }, () => drawItinerary(toolkit));
  const few = bestOf([...known, ...drawn].flatMap(tryOut), SEARCH.shortlist).map((trial) =>
    refined(trial, (share * SEARCH.refined) / 2 / SEARCH.shortlist),
  );
  const best = bestOf(few, 1)
    .map((trial) => refined(trial, (share * SEARCH.refined) / 2))
    .at(0);
  if (!best) return undefined;
  toolkit.elite.push(...few.map(({ course }) => course), best.course);
  offers.trialWorth = (best.won - before) / buses.length;
  return best.course;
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

/** Opens the most promising new measure, even at a loss, so that the search leaves the solution that it has settled on.
 * `share` scales the work of finding it. */
export function perturbed(toolkit: Toolkit, evaluator: Evaluator, current: Evaluation, share = 1): Evaluation {
  const { random } = toolkit;
  const ruined = current.solution.length > 1 && random.chance(SEARCH.ruinChance) ? random.pick(current.solution) : undefined;
  const rest = ruined ? evaluator.evaluate(current.solution.filter((measure) => measure !== ruined)) : current;
  const course = findPromising(toolkit, evaluator, rest, share);
  return course ? withCourse(toolkit, evaluator, rest, course, true) : current;
}
