import type { Spell } from '#blocking';
import { entryOf } from '#collections';
import type { OperatorReport } from '#events';
import { Evaluator, type Evaluation, type Solution } from './evaluator.js';
import type { Model } from './model.js';
import { Offers } from './buses/offers.js';
import { ridersWeightOf } from './objective.js';
import { BUS_OPERATORS } from './operators/buses.js';
import { CALL_OPERATORS, LINE_OPERATORS, screened } from './operators/calls.js';
import { MEASURE_OPERATORS } from './operators/measures.js';
import type { Operator, Toolkit } from './operators/operator.js';
import { OFFERS, OUTLINE, SEARCH, SURVEY } from './parameters.js';
import { withMeasureOpened, withMeasuresRedesigned } from './perturbation.js';
import type { Limits } from './problem.js';
import { Random } from './random.js';
import type { StandingOrders } from './standing-orders.js';
import { sampleShareOf } from './survey/scale.js';

export const OPERATORS: readonly Operator[] = [
  ...[...CALL_OPERATORS, ...LINE_OPERATORS].map(screened),
  ...BUS_OPERATORS,
  ...MEASURE_OPERATORS,
];

export interface SearchOptions {
  readonly limits?: Partial<Limits>;
  /** The spells that may be given an order. */
  readonly spells?: readonly Spell[];
  readonly standing?: StandingOrders;
  /** Asked before each candidate. */
  readonly mustStop?: () => boolean;
}

export interface Pass {
  readonly evaluations: number;
  /** With these alone, no measure is opened. */
  readonly operators?: readonly Operator[];
  /** A cold pass keeps little but gains. */
  readonly isCold?: boolean;
}

/** The spells that can give time to the outage. A bus with no name in a timetable of named blocks could not be called by radio. */
export function usableSpells({ problem: { buses, scheduler } }: Model): Spell[] {
  const balance = new Map<string, number>();
  for (const { vehicle } of buses) {
    balance.set(
      vehicle.operator,
      (balance.get(vehicle.operator) ?? 0) + (vehicle.kind === 'block' ? 1 : -1) * vehicle.trips.length,
    );
  }
  const [from, until] = [scheduler.spans[0].from, scheduler.spans[scheduler.spans.length - 1].until];
  return buses
    .filter(({ vehicle, isOffered }) => isOffered && (vehicle.kind !== 'inferred' || balance.get(vehicle.operator)! <= 0))
    .flatMap(({ spells }) => spells.filter(({ position, dutyUntil }) => position.time < until && dutyUntil > from));
}

/** Iterated local search, and then simulated annealing from its best solution. Its work is counted, never timed. */
export class Search {
  readonly evaluator: Evaluator;
  readonly toolkit: Toolkit;
  private readonly reports = new Map<string, OperatorReport>();
  private readonly mustStop: () => boolean;
  /** Of the pass in hand. */
  private best!: Evaluation;

  constructor(model: Model, { limits, spells = usableSpells(model), standing, mustStop = () => false }: SearchOptions = {}) {
    const { settings } = model.problem;
    this.evaluator = new Evaluator(model, { ...model.problem.limits, ...limits }, standing);
    this.toolkit = {
      model,
      offers: new Offers(model, this.evaluator.lender, spells),
      random: new Random(settings.search.seed),
    };
    this.mustStop = mustStop;
  }

  /** The evaluations of a pass. The shorter ones shrink with the effort only as the samples do, and a small town needs fewer. */
  budgetOf(pass: keyof typeof SEARCH.evaluations): number {
    const { problem, pool } = this.toolkit.model;
    const { settings } = problem;
    const full = ridersWeightOf(settings) > 0 ? SEARCH.shareWithRiders : 1;
    const share = pass === 'final' ? settings.search.effort * full : sampleShareOf(settings);
    return SEARCH.evaluations[pass] * share * Math.min(1, pool.all.length / SURVEY.sites.fewest);
  }

  /** What each operator has done so far. */
  get statistics(): OperatorReport[] {
    return [...this.reports.values()].sort((a, b) => b.gain - a.gain);
  }

  /** The best solution that is met on the way from `start`. */
  improve(start: Solution, { evaluations, operators, isCold = false }: Pass): Evaluation {
    const { evaluator, toolkit } = this;
    const end = this.work + evaluations;
    const share = Math.min(1, evaluations / SEARCH.fullPass);
    const rounds = OUTLINE.rounds * (share < 1 ? share : Math.sqrt(evaluations / SEARCH.fullPass));
    this.best = evaluator.evaluate(start);
    // An episode that finds nothing does no work, so their number is bounded as well.
    const episodes = operators ? 0 : evaluations / (share * SEARCH.episode);
    for (let episode = 0, took = 0, redesigns = true; episode < episodes && !this.mustStop(); episode++) {
      const { work, best } = this;
      if (episode > 0 && work + took > end - (best.solution.length > 0 ? SEARCH.lastShare * evaluations : 0)) break;
      const perturbed = redesigns
        ? withMeasuresRedesigned(toolkit, evaluator, best, rounds)
        : withMeasureOpened(toolkit, evaluator, best, share);
      this.record(redesigns ? 'redesign' : 'open measure', perturbed);
      this.anneal(perturbed, share * SEARCH.episode, OPERATORS, true);
      if (redesigns) took = this.work - work;
      // Where a redesign does not pay, as with orders that drivers have accepted, one more measure still may.
      redesigns = !redesigns || this.best !== best;
    }
    this.anneal(this.best, end - this.work, operators ?? OPERATORS, isCold);
    return this.best;
  }

  /** In evaluations, with the cheaper estimates counted in. */
  private get work(): number {
    const { model, offers } = this.toolkit;
    return (
      this.evaluator.evaluations +
      model.outlines.estimates / OUTLINE.estimatesPerEvaluation +
      offers.bids.count / OFFERS.bidsPerEvaluation
    );
  }

  private anneal(start: Evaluation, evaluations: number, operators: readonly Operator[], isCold: boolean): void {
    const { evaluator, toolkit } = this;
    const { random } = toolkit;
    const { start: hot, end: cold } = SEARCH.temperature;
    const first = this.work;
    let current = start;
    // Operators that find nothing evaluate nothing, so the draws are bounded as well.
    for (let draws = 0; this.work - first < evaluations && draws < 10 * evaluations && !this.mustStop(); draws++) {
      const operator = random.pickBy(operators, ({ weight }) => weight)!;
      const solution = operator.propose(current, toolkit);
      if (!solution) continue;
      const candidate = evaluator.evaluate(solution);
      const temperature = isCold ? cold : hot * (cold / hot) ** ((this.work - first) / evaluations);
      const isAccepted = candidate.score > current.score + temperature * Math.log(random.next());
      this.record(operator.name, isAccepted ? candidate : undefined);
      if (isAccepted) current = candidate;
    }
  }

  /** Counts a try, and keeps its result where that is the best so far. */
  private record(name: string, accepted: Evaluation | undefined): void {
    const report = entryOf(this.reports, name, () => ({ name, tried: 0, accepted: 0, gain: 0 }));
    report.tried++;
    if (!accepted) return;
    report.accepted++;
    if (accepted.score <= this.best.score || (!this.evaluator.limits.allowAddedKilometres && accepted.extraKmPerHour > 0)) return;
    if (this.best.score > -Infinity) report.gain += accepted.score - this.best.score;
    this.best = accepted;
  }
}
