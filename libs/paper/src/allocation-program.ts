import { ridersLeftBehind, type AllocationProblem, type Option } from './allocation-model.js';
import type { Program, Row, Solution, Term } from './solver.js';

/** The variables of one option. Its buses, x, are `own` plus `extra`: apart, each has a tight M in Eq. 31. */
function variablesOf(index: number): Record<'chosen' | 'own' | 'extra' | 'lacksOne' | 'lacksMore', string> {
  return {
    chosen: `chosen${index}`,
    own: `own${index}`,
    extra: `extra${index}`,
    lacksOne: `lacksOne${index}`,
    lacksMore: `lacksMore${index}`,
  };
}

/**
 * Eq. 18, 19 and 25-31 with x_l eliminated. Once the extensions are chosen, what is left is a transportation problem,
 * whose corners are whole numbers of buses: so only the choices need to be declared integer.
 */
export class AllocationProgram<O extends Option> {
  private readonly rows: Row[] = [];
  private readonly binaries: string[] = [];
  /** Eq. 27, less what it would be with no extension and all the extra buses on the best line. */
  private readonly value: Term[] = [];
  /** How far Eq. 29 and Eq. 28 are met, in riders: `servedWorth` for each cluster served, less those left behind. */
  private readonly service: Term[] = [];
  private readonly servedWorth: number;

  constructor(
    private readonly problem: AllocationProblem,
    private readonly options: readonly O[],
    /** What an extra bus adds to Eq. 27 when no extension takes it. */
    private readonly spareBusValue: number,
  ) {
    this.servedWorth = problem.clusters.reduce((sum, cluster) => sum + cluster.ridersPerHour, 1);
    options.forEach((option, index) => this.addOption(option, index));
    this.limitSums('chosen', ({ candidate }) => [`cluster ${candidate.cluster}`, 1]);
    this.limitSums('chosen', ({ candidate }) => [`line ${candidate.line} end ${candidate.end}`, 1]);
    this.limitSums('own', ({ candidate, line }) => [`line ${candidate.line}`, line.buses]);
    this.limitSums('extra', () => ['fleet', problem.extraBuses]);
  }

  /** Serves as many clusters as can be served, and then leaves the fewest riders behind. */
  mostService(): Program {
    return { maximise: this.service, rows: this.rows, binaries: this.binaries };
  }

  /** The greatest Eq. 27 among the allocations that serve as well as this one. */
  mostValue(asGoodAs: ReadonlyMap<O, number>): Program {
    const leftBehind = [...asGoodAs].reduce((sum, [option, buses]) => sum + ridersLeftBehind(option, buses), 0);
    const rows = [
      ...this.rows,
      { terms: this.binaries.map((name): Term => [-1, name]), atMost: -asGoodAs.size },
      { terms: this.service.filter(([worth]) => worth < 0).map(([worth, name]): Term => [-worth, name]), atMost: leftBehind },
    ];
    return { maximise: this.value, rows, binaries: this.binaries };
  }

  /** The chosen options, with their buses. */
  read(solution: Solution): Map<O, number> {
    const chosen = new Map<O, number>();
    this.options.forEach((option, index) => {
      const names = variablesOf(index);
      if (solution[names.chosen] > 0.5) chosen.set(option, Math.round(solution[names.own] + solution[names.extra]));
    });
    return chosen;
  }

  private addOption(option: Option, index: number): void {
    const { chosen, own, extra, lacksOne, lacksMore } = variablesOf(index);
    const { line, gainPerBus, busesNeeded } = option;
    const onlyIfChosen = (name: string, most: number): void => this.limit(0, [1, name], [-most, chosen]);
    this.binaries.push(chosen);
    this.value.push([gainPerBus, own], [gainPerBus + line.accessibility - this.spareBusValue, extra]);
    this.service.push([this.servedWorth, chosen]);
    onlyIfChosen(own, line.buses);
    onlyIfChosen(extra, this.problem.extraBuses);

    // Eq. 28 and Eq. 30. The slack is counted in buses: the first that is lacking would have been only partly full.
    const slack: Term[] = [];
    if (busesNeeded > 1) {
      slack.push([-1, lacksOne], [-1, lacksMore]);
      this.service.push([-ridersLeftBehind(option, busesNeeded - 1), lacksOne], [-option.ridersPerBus, lacksMore]);
      onlyIfChosen(lacksOne, 1);
      onlyIfChosen(lacksMore, busesNeeded - 2);
    }
    this.limit(0, [busesNeeded, chosen], [-1, own], [-1, extra], ...slack);
  }

  private limit(atMost: number, ...terms: Term[]): void {
    this.rows.push({ terms, atMost });
  }

  /** One row for each group of options, on the sum of one of their variables. */
  private limitSums(variable: 'chosen' | 'own' | 'extra', groupOf: (option: Option) => [name: string, atMost: number]): void {
    const groups = new Map<string, { terms: Term[]; atMost: number }>();
    this.options.forEach((option, index) => {
      const [name, atMost] = groupOf(option);
      const row = groups.get(name) ?? { terms: [], atMost };
      row.terms.push([1, variablesOf(index)[variable]]);
      groups.set(name, row);
    });
    this.rows.push(...groups.values());
  }
}
