import { measureIdOf, type Course } from '#blocking';
import type { Measure, OperatorReport, Plan } from '#events';
import {
  asStanding,
  BUS_OPERATORS,
  Model,
  paperSolution,
  pulledSolution,
  repaired,
  replacementSolution,
  Search,
  SEARCH,
  withLimitsLifted,
  withMoreSpares,
  type Alternative,
  type Evaluation,
  type Solution,
} from '#optimiser';
import { choose, keepsTheLimits } from './choose.js';
import type { Inheritance } from './handover.js';
import { OrdersInForce } from './in-force.js';
import { judge, loadedUnder, lowTilesOf, outcomeOfNothing, type Verdict } from './judge.js';
import { peakWithin, plannedSpans } from './phases.js';
import type { Situation } from './situation.js';

export interface Response {
  readonly verdict: Verdict;
  readonly baselines: Plan['baselines'];
  /** The courses that the plan's trips may run, with the share of the loss that would be given up without each. */
  readonly courses: ReadonlyMap<Course, number>;
  readonly dropped: readonly Course[];
  /** By route: the share of the loss that its missed trips cost. */
  readonly losses: ReadonlyMap<number, number>;
  readonly alternatives: readonly Alternative[];
  readonly operators: readonly OperatorReport[];
  readonly isWorthAnswering: boolean;
  /** Set where its figures come from the survey. */
  readonly isEstimate?: boolean;
}

export interface Brief {
  readonly inherited: Inheritance;
  readonly earlierMeasures: readonly Measure[];
  /** The share of the full search that this phase gets. */
  readonly effort: number;
  readonly mustStop: () => boolean;
  readonly onProgress: (step: string) => void;
  readonly onFirst?: (response: Response) => void;
}

type Baselines = Record<'replacement' | 'pulled' | 'paper', Verdict>;

/** Answers one phase: by the method of the settings, with the other answers beside it. */
class Responder {
  private search: Search;
  private readonly inForce: OrdersInForce;
  private readonly verdicts = new Map<Solution, Verdict>();
  private readonly none: Solution = [];

  constructor(
    private readonly situation: Situation,
    private readonly model: Model,
    private readonly brief: Brief,
  ) {
    this.inForce = new OrdersInForce(situation, brief.inherited);
    this.search = new Search(model, { mustStop: brief.mustStop });
  }

  async respond(): Promise<Response> {
    const { situation, model, brief, inForce } = this;
    const { method } = situation.settings;
    const { occasion, courses } = brief.inherited;
    const searches = occasion === 'edit' || (method === 'search' && model.isWorthAnswering);
    const isNew = occasion !== 'edit' && courses.length === 0;
    const opening = searches && isNew ? this.opening() : undefined;
    const first = opening && brief.onFirst && this.firstResponse(opening);
    if (first) brief.onFirst?.(first);
    const start = first?.verdict.solution ?? opening?.solution ?? (searches ? inForce.resume(model) : undefined);

    brief.onProgress("Planning the plain shuttles and the paper's extensions");
    const others = await this.baselines();
    const isReplaced = (occasion === 'edit' || occasion === 'replan') && inForce.solution.length > 0;
    const baselines = {
      nothing: outcomeOfNothing(situation),
      replacement: others.replacement.outcome,
      pulled: others.pulled.outcome,
      paper: others.paper.outcome,
      ...(isReplaced && { inForce: this.judged(inForce.solution).outcome }),
    };
    if (!start) return this.responseOf(method === 'search' ? this.judged([]) : others[method], baselines);
    brief.onProgress('Searching for a better plan');
    if (occasion === 'edit') return this.responseOf(this.amended(start), baselines);
    if (occasion === 'roll' && !isNew) return this.responseOf(this.rolled(start, others), baselines);
    if (model.isCrowded && !brief.mustStop()) model.resurveyRiders(start, first?.verdict.loaded ?? loadedUnder(situation, start));
    return this.responseOf(this.searched(start, others, first !== undefined || (occasion === 'replan' && !isNew)), baselines);
  }

  private async baselines(): Promise<Baselines> {
    const { situation, model, brief } = this;
    const plain = new Search(model, { mustStop: brief.mustStop });
    const peak = peakWithin(situation.network.timetable, plannedSpans(situation.phase));
    return {
      replacement: this.judged(replacementSolution(plain)),
      pulled: this.withinLimits(plain, plain.evaluator.evaluate(pulledSolution(plain)), false),
      paper: this.judged(await paperSolution(model, plain.toolkit.offers.spells, peak)),
    };
  }

  /** The result of a brief search. */
  private opening(): Evaluation {
    const { model, brief, inForce } = this;
    this.search = new Search(model, { mustStop: brief.mustStop, standing: inForce.priced() });
    return this.search.improve([], { evaluations: this.search.budgetOf('first'), isCold: true });
  }

  /** It goes out only where it clearly helps and keeps the limits. */
  private firstResponse(evaluation: Evaluation): Response | undefined {
    const { situation, model, search } = this;
    const verdict = judge(situation, model, evaluation.solution, { estimate: { search, evaluation } });
    const helps =
      keepsTheLimits(verdict) && evaluation.score > search.evaluator.evaluate([]).score + situation.settings.search.worthChanging;
    return helps ? this.responseOf(verdict, { nothing: outcomeOfNothing(situation, search) }, true) : undefined;
  }

  /** The whole search. Where drivers have the orders of `from`, it pays for each that it changes. */
  private searched(from: Solution, others: Baselines, isOrdered: boolean): Verdict {
    const { situation, model, brief } = this;
    const { worthChanging } = situation.settings.search;
    // With a day's notice, orders are changed for free.
    const pays = isOrdered && (model.stakes.isSudden || brief.inherited.kept.length > 0);
    const start = pays ? asStanding(from) : from;
    const standing = this.inForce.priced(pays ? start : undefined);
    const search = (this.search = new Search(model, { standing, mustStop: brief.mustStop }));
    const best = search.improve(start, { evaluations: brief.effort * search.budgetOf('final') });
    brief.onProgress('Measuring the plan on its timetable');
    const rivals = [this.withinLimits(search, best, true), ...Object.values(others)];
    // Orders that are clearly beaten on the survey need no measuring.
    const mayStand = isOrdered && start.length > 0 && search.evaluator.evaluate(start).score > best.score - 3 * worthChanging;
    const inForce = mayStand ? this.judged(start) : undefined;
    return choose({ windDown: this.judged([]), rivals, inForce, standing }, worthChanging);
  }

  /** The same measures for the time that is new, with whichever buses suit them then. */
  private rolled(start: Solution, others: Baselines): Verdict {
    const { search } = this;
    const windDown = this.judged([]);
    const best = search.improve(start, { evaluations: search.budgetOf('brief'), operators: BUS_OPERATORS, isCold: true });
    const found = this.withinLimits(search, best, true);
    return choose({ windDown, rivals: keepsTheLimits(found, windDown) ? [found] : [found, ...Object.values(others)] }, 0);
  }

  /** An operator's word stands, even where the rest of the plan then misses a limit. The plan says so. */
  private amended(start: Solution): Verdict {
    const { search, best } = this.inForce.amend(this.model, start, this.brief.mustStop);
    this.search = search;
    const [asEdited, found] = [this.judged(start), this.judged(best.solution)];
    if (!keepsTheLimits(asEdited, asEdited)) return this.judged([]);
    return keepsTheLimits(found, asEdited) && found.score > asEdited.score - this.situation.settings.search.worthChanging
      ? found
      : asEdited;
  }

  private judged(solution: Solution): Verdict {
    const key = solution.length > 0 ? solution : this.none;
    if (!this.verdicts.has(key)) this.verdicts.set(key, judge(this.situation, this.model, key));
    return this.verdicts.get(key)!;
  }

  /** Judges a solution, and repairs it for as long as its timetable leaves a tile too low. */
  private withinLimits(search: Search, found: Evaluation, looksForOthers: boolean): Verdict {
    let [evaluation, verdict] = [found, this.judged(found.solution)];
    for (let round = 1; round <= SEARCH.repairs && !keepsTheLimits(verdict, this.judged([])); round++) {
      const low = lowTilesOf(this.situation, verdict);
      if (low.length === 0) break;
      evaluation = repaired(search, evaluation, low, looksForOthers && round < SEARCH.repairs - 1, round);
      // The survey knows nothing of moved departures, so the last rounds go without them.
      verdict = judge(this.situation, this.model, evaluation.solution, { respaces: round < SEARCH.repairs - 1 });
    }
    return verdict;
  }

  private responseOf(verdict: Verdict, baselines: Plan['baselines'], isEstimate = false): Response {
    const { situation, model, brief, search } = this;
    const { evaluator } = search;
    const { solution, outcome } = verdict;
    const { dropped } = brief.inherited;
    const { won } = evaluator.evaluate(solution);
    const earlier = (course: Course): number =>
      brief.earlierMeasures.find(({ id }) => id === measureIdOf(situation.network.timetable, course))?.wins ?? 0;
    const courses = new Map([
      ...[...brief.inherited.courses, ...dropped].map((course) => [course, earlier(course)] as const),
      ...solution.map(
        (measure) =>
          [measure.course, Math.max(0, won - evaluator.evaluate(solution.filter((other) => other !== measure)).won)] as const,
      ),
    ]);
    const isIdle = verdict.buses.added.length === 0 && model.isWorthAnswering && dropped.length === 0;
    const isCrowded = outcome.unmetLimits.some(({ limit }) => limit === 'capacity');
    const asks = situation.settings.method === 'search' && !isEstimate && !brief.mustStop();
    const alternatives = [
      ...(asks && isIdle ? withLimitsLifted(model, brief.mustStop) : []),
      ...(asks && (isIdle || isCrowded) ? withMoreSpares(model, solution) : []),
    ];
    const losses = evaluator.lossesByRoute(solution);
    return {
      verdict,
      baselines,
      courses,
      dropped,
      losses,
      alternatives,
      operators: search.statistics,
      isWorthAnswering: model.isWorthAnswering,
      isEstimate,
    };
  }
}

export async function respond(situation: Situation, brief: Brief): Promise<Response> {
  const model = new Model(situation.problem, [...brief.inherited.courses, ...brief.inherited.dropped]);
  try {
    return await new Responder(situation, model, brief).respond();
  } finally {
    model.release();
  }
}
