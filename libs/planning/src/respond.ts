import { measureIdOf, standingMeasures, type Course } from '#blocking';
import type { Measure, OperatorReport, Plan } from '#events';
import {
  BUS_OPERATORS,
  Model,
  paperSolution,
  pulledSolution,
  repaired,
  replacementSolution,
  resumed,
  Search,
  SEARCH,
  withLimitsLifted,
  withMoreSpares,
  type Alternative,
  type Evaluation,
  type Solution,
} from '#optimiser';
import { choose, keepsTheLimits } from './choose.js';
import { judge, loadedUnder, lowTilesOf, outcomeOfNothing, type Verdict } from './judge.js';
import { peakWithin, plannedSpans } from './phases.js';
import type { Situation } from './situation.js';

export interface Response {
  readonly verdict: Verdict;
  readonly baselines: Plan['baselines'];
  /** The courses that the plan's trips may run, with the share of the loss that would be given up without each. */
  readonly courses: ReadonlyMap<Course, number>;
  /** By route: the share of the loss that its missed trips cost. */
  readonly losses: ReadonlyMap<number, number>;
  readonly alternatives: readonly Alternative[];
  readonly operators: readonly OperatorReport[];
  readonly isWorthAnswering: boolean;
  /** Set where its figures come from the survey. */
  readonly isEstimate?: boolean;
}

export interface Brief {
  /** The courses that the search starts from, and whether drivers have orders for them. */
  readonly inForce: readonly Course[];
  readonly isOrdered: boolean;
  /** Whether they were made for the same closures and settings, and whether the outage outlasts their orders. */
  readonly isUnchanged: boolean;
  readonly goesOn: boolean;
  readonly earlierMeasures: readonly Measure[];
  /** The share of the full search that this phase gets. */
  readonly effort: number;
  readonly mustStop: () => boolean;
  readonly onProgress: (step: string) => void;
  readonly onFirst?: (response: Response) => void;
}

/** Answers one phase: by the method of the settings, with the other answers beside it. */
class Responder {
  private search: Search;
  private readonly standingOrders: number;
  private readonly standing: ReturnType<typeof standingMeasures>;
  private readonly verdicts = new Map<Solution, Verdict>();
  private readonly none: Solution = [];

  constructor(
    private readonly situation: Situation,
    private readonly model: Model,
    private readonly brief: Brief,
  ) {
    this.standing = standingMeasures(situation.network.timetable, situation.fleet, brief.inForce);
    this.standingOrders = brief.isOrdered && !brief.isUnchanged ? this.standing.flatMap(({ orders }) => orders).length : 0;
    this.search = this.newSearch();
  }

  async respond(): Promise<Response> {
    const { situation, model, brief } = this;
    const {
      method,
      search: { worthChanging },
    } = situation.settings;
    const searches = method === 'search' && model.isWorthAnswering;
    const start = searches ? this.start() : undefined;
    const first = start && brief.onFirst && brief.inForce.length === 0 ? this.firstResponse(start) : undefined;
    if (first) brief.onFirst?.(first);

    brief.onProgress("Planning the plain shuttles and the paper's extensions");
    const plain = new Search(model, { mustStop: brief.mustStop });
    const peak = peakWithin(situation.network.timetable, plannedSpans(situation.phase));
    const others = {
      replacement: this.judged(replacementSolution(plain)),
      pulled: this.withinLimits(plain, plain.evaluator.evaluate(pulledSolution(plain)), false),
      paper: this.judged(await paperSolution(model, plain.toolkit.offers.spells, peak)),
    };
    const baselines = {
      nothing: outcomeOfNothing(situation),
      replacement: others.replacement.outcome,
      pulled: others.pulled.outcome,
      paper: others.paper.outcome,
    };
    if (method !== 'search') return this.responseOf(others[method], baselines);
    const windDown = this.judged([]);
    if (!start) return this.responseOf(windDown, baselines);

    brief.onProgress('Searching for a better plan');
    const isRolling = brief.isUnchanged && brief.inForce.length > 0;
    const evaluations = isRolling ? this.search.budgetOf('brief') : brief.effort * this.search.budgetOf('final');
    if (model.isCrowded && !brief.mustStop()) {
      model.resurveyRiders(start.solution, loadedUnder(situation, start.solution));
      this.search = this.newSearch();
    }
    const best = this.search.improve(start.solution, {
      evaluations,
      ...(isRolling && { operators: BUS_OPERATORS, isCold: true }),
    });
    brief.onProgress('Measuring the plan on its timetable');
    const found = this.withinLimits(this.search, best, true);
    // Orders that are clearly beaten on the survey need no measuring.
    const mayStand =
      (first || brief.isOrdered) &&
      start.solution.length > 0 &&
      this.search.evaluator.evaluate(start.solution).score > best.score - 3 * worthChanging;
    const inForce = mayStand ? this.judged(start.solution) : undefined;
    const rivals = isRolling && keepsTheLimits(found, windDown) ? [found] : [found, ...Object.values(others)];
    return this.responseOf(choose({ windDown, rivals, inForce }, isRolling ? 0 : worthChanging), baselines);
  }

  private newSearch(): Search {
    return new Search(this.model, { standingOrders: this.standingOrders, mustStop: this.brief.mustStop });
  }

  /** What is still of use of the orders in force, or else the result of a brief search. */
  private start(): Evaluation {
    const { search, brief } = this;
    if (brief.inForce.length > 0) return search.evaluator.evaluate(resumed(search, this.standing, brief.goesOn));
    return search.improve([], { evaluations: search.budgetOf('first'), isCold: true });
  }

  /** It goes out only where it clearly helps and keeps the limits. */
  private firstResponse(evaluation: Evaluation): Response | undefined {
    const { situation, model, search } = this;
    const verdict = judge(situation, model, evaluation.solution, { estimate: { search, evaluation } });
    const helps =
      keepsTheLimits(verdict) && evaluation.score > search.evaluator.evaluate([]).score + situation.settings.search.worthChanging;
    return helps ? this.responseOf(verdict, { nothing: outcomeOfNothing(situation, search) }, true) : undefined;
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
    const { won } = evaluator.evaluate(solution);
    const earlier = (course: Course): number =>
      brief.earlierMeasures.find(({ id }) => id === measureIdOf(situation.network.timetable, course))?.wins ?? 0;
    const courses = new Map([
      ...brief.inForce.map((course) => [course, earlier(course)] as const),
      ...solution.map(
        (measure) =>
          [measure.course, Math.max(0, won - evaluator.evaluate(solution.filter((other) => other !== measure)).won)] as const,
      ),
    ]);
    const isIdle = verdict.buses.added.length === 0 && model.isWorthAnswering;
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
      losses,
      alternatives,
      operators: search.statistics,
      isWorthAnswering: model.isWorthAnswering,
      isEstimate,
    };
  }
}

export async function respond(situation: Situation, brief: Brief): Promise<Response> {
  const model = new Model(situation.problem, brief.inForce);
  try {
    return await new Responder(situation, model, brief).respond();
  } finally {
    model.release();
  }
}
