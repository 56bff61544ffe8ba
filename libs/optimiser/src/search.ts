import type { Spell } from '#blocking';
import { entryOf } from '#collections';
import type { OperatorReport } from '#events';
import { Evaluator, type Evaluation, type Solution } from './evaluator.js';
import type { Model } from './model.js';
import { Offers } from './offers.js';
import { BUS_OPERATORS } from './operators/buses.js';
import { CALL_OPERATORS, LINE_OPERATORS, screened } from './operators/calls.js';
import { MEASURE_OPERATORS } from './operators/measures.js';
import type { Operator, Toolkit } from './operators/operator.js';
import { OUTLINE, SEARCH, SURVEY } from './parameters.js';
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

/** Iterated local search, with simulated annealing as its rule of acceptance. Its work is counted, never timed. */
export class Search {
  readonly evaluator: Evaluator;
  readonly toolkit: Toolkit;
  private readonly reports = new Map<string, OperatorReport>();
  private readonly mustStop: () => boolean;

  constructor(model: Model, { limits, spells = usableSpells(model), standing, mustStop = () => false }: SearchOptions = {}) {
    const { settings } = model.problem;
    this.evaluator = new Evaluator(model, { ...model.problem.limits, ...limits }, standing);
    this.toolkit = {
      model,
      offers: new Offers(model, this.evaluator, spells),
      random: new Random(settings.search.seed),
    };
    this.mustStop = mustStop;
  }

  /** The evaluations of a pass. The shorter ones shrink with the effort only as the samples do, and a small town needs fewer. */
  budgetOf(pass: keyof typeof SEARCH.evaluations): number {
    const { problem, pool } = this.toolkit.model;
    const share = pass === 'final' ? problem.settings.search.effort : sampleShareOf(problem.settings);
    return SEARCH.evaluations[pass] * share * Math.min(1, pool.all.length / SURVEY.sites.fewest);
  }

  /** What each operator has done so far. */
  get statistics(): OperatorReport[] {
    return [...this.reports.values()].sort((a, b) => b.gain - a.gain);
  }

  /** The best solution that is met on the way from `start`. */
  improve(start: Solution, { evaluations, operators, isCold }: Pass): Evaluation {
    const { evaluator, toolkit } = this;
    const { random } = toolkit;
    const { start: hot, end: cold } = SEARCH.temperature;
    const work = (): number =>
      evaluator.evaluations + (operators ? 0 : toolkit.model.outlines.estimates / OUTLINE.estimatesPerEvaluation);
    const first = work();
    const share = Math.min(1, evaluations / SEARCH.fullPass);
    const progress = (): number => (work() - first) / evaluations;
    let current = evaluator.evaluate(start);
    let best = current;
    const keep = (name: string, candidate: Evaluation, isAccepted: boolean): void => {
      const report = entryOf(this.reports, name, () => ({ name, tried: 0, accepted: 0, gain: 0 }));
      report.tried++;
      if (!isAccepted) return;
      report.accepted++;
      current = candidate;
      if (candidate.score <= best.score || (!evaluator.limits.allowAddedKilometres && candidate.extraKmPerHour > 0)) return;
      if (best.score > -Infinity) report.gain += candidate.score - best.score;
      best = candidate;
    };

    // Operators that find nothing evaluate nothing, so the draws are bounded as well.
    for (let draws = 0, episodeEnd = 0; progress() < 1 && draws < 10 * evaluations && !this.mustStop(); draws++) {
      if (!operators && (evaluator.evaluations >= episodeEnd || current.solution.length === 0)) {
        if (current.score < best.score - SEARCH.setback * (1 - progress())) current = best;
        if ((1 - progress()) * evaluations > share * SEARCH.episode || draws === 0) {
          const redesigns = current.solution.length > 0 && (draws === 0 || random.chance(SEARCH.redesignShare));
          if (redesigns) keep('redesign', withMeasuresRedesigned(toolkit, evaluator, current, share * OUTLINE.rounds), true);
          else keep('open measure', withMeasureOpened(toolkit, evaluator, current, share), true);
        }
        episodeEnd = evaluator.evaluations + share * Math.min(SEARCH.episode, SEARCH.movesPerMeasure * current.solution.length);
        continue;
      }
      const operator = random.pickBy(operators ?? OPERATORS, ({ weight }) => weight)!;
      const solution = operator.propose(current, toolkit);
      if (!solution) continue;
      const candidate = evaluator.evaluate(solution);
      const temperature = isCold ? cold : hot * (cold / hot) ** progress();
      keep(operator.name, candidate, candidate.score > current.score + temperature * Math.log(random.next()));
    }
    return best;
  }
}
