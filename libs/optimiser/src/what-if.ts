import { spareNamed, type Course, type Offer, type Spell } from '#blocking';
import type { Seconds } from '#time';
import type { Evaluation, Solution } from './evaluator.js';
import type { Model } from './model.js';
import { offersOf, replaced, staffed } from './operators/operator.js';
import { findPromising } from './perturbation.js';
import type { Limits } from './problem.js';
import { Search, usableSpells } from './search.js';

/** What the survey expects if one limit were other than it is: the reach and the riders' time that would be won on top. */
export interface Alternative {
  readonly limit: keyof Limits;
  readonly value: number | boolean | 'none';
  readonly reach: number;
  readonly secondsSaved: Seconds;
}

/** The spare buses that an operator is shown, where the plan has fewer. */
const SPARE_FLEETS = [5, 10, 20, 40];
/** From one fleet to the next, the spares are given out in this many batches. */
const BATCHES = 4;

/** Buses that do not exist, to show what more spares would do. */
function imaginedSpares({ problem }: Model, count: number): Offer[] {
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

function against(model: Model, base: Evaluation, other: Evaluation): Pick<Alternative, 'reach' | 'secondsSaved'> {
  const [before, after] = [base, other].map(({ solution, secondsLost }) => model.riderGains.of(solution).seconds - secondsLost);
  return { reach: other.reach - base.reach, secondsSaved: after - before };
}

/** Gives further spare buses to the measure where they win most: one of the plan's, or the most promising new one. */
export function withMoreSpares(model: Model, solution: Solution): Alternative[] {
  const { extraBuses } = model.problem.limits;
  const spares = imaginedSpares(model, Math.max(0, ...SPARE_FLEETS.map((fleet) => fleet - extraBuses)));
  const limits = { busesTold: Infinity, allowAddedKilometres: true };
  const { evaluator, toolkit } = new Search(model, { limits, spells: spares.map(({ spell }) => spell) });
  const base = evaluator.evaluate(solution);
  const promising = spares.length > 0 ? findPromising(toolkit, solution) : undefined;
  const courses: Course[] = [...solution.map(({ course }) => course), ...(promising ? [promising] : [])];
  let [current, used] = [base, 0];
  return SPARE_FLEETS.filter((fleet) => fleet > extraBuses).map((fleet) => {
    for (const step = Math.ceil((fleet - extraBuses - used) / BATCHES); used < fleet - extraBuses;) {
      const batch = spares.slice(used, Math.min(used + step, fleet - extraBuses));
      used += batch.length;
      const { solution: before } = current;
      const candidates = courses.map((course) => {
        const own = before.find((measure) => measure.course === course);
        return evaluator.evaluate(
          replaced(before, [own], [staffed(toolkit, course, [...(own ? offersOf(own) : []), ...batch], own)]),
        );
      });
      current = candidates.reduce((a, b) => (b.score > a.score ? b : a), current);
    }
    return { limit: 'extraBuses', value: fleet, ...against(model, base, current) };
  });
}

/** For an outage that no plan helps: each limit that could be lifted, with what a brief search wins without it. */
export function withLimitsLifted(model: Model, mustStop: () => boolean): Alternative[] {
  const { limits } = model.problem;
  const lifts: [keyof Limits, Alternative['value'], Partial<Limits>][] = [
    ['busesTold', 'none', { busesTold: Infinity }],
    ['linesTouched', 'none', { linesTouched: undefined }],
    ['worstTileLoss', 1, { worstTileLoss: 1 }],
    ['keepDepartures', 0.1, { keepDepartures: 0.1 }],
    ['protectedRoutes', 'none', { protectedRoutes: [] }],
    ['lendFromOutside', true, { lendFromOutside: true }],
    ['keepOperators', false, { keepOperators: false }],
    ['allowAddedKilometres', true, { allowAddedKilometres: true }],
  ];
  const spells = usableSpells(model);
  return lifts
    .filter(([limit, , lifted]) => String(limits[limit]) !== String(lifted[limit]))
    .map(([limit, value, lifted]) => {
      const search = new Search(model, { limits: lifted, spells, mustStop });
      const best = search.improve([], { evaluations: search.budgetOf('brief') / 2, isCold: true });
      return { limit, value, ...against(model, search.evaluator.evaluate([]), best) };
    });
}
