import type { TileValues } from '#accessibility';
import type { Design, Roster } from '#dispatch';
import type { BusChanges, UnmetLimit } from '#events';
import type { Run } from '#schedule';
import type { TimeWindow } from '#time';
import type { PaperSolution } from '../methods/paper.js';
import type { Problem } from '../problem.js';

/** A plan as the checker sees it. The checks read its trips and blocks, and share no sums with the solvers. */
export interface Submission {
  readonly problem: Pick<Problem, 'settings' | 'driving' | 'stations'>;
  readonly design: Design;
  /** Set where the plan claims to follow the paper, which forbids some things that the search may do. */
  readonly paper?: PaperSolution;
  readonly roster: Roster;
  readonly buses: BusChanges;
  /** The times that buses are changed for, and the peak, which the figures describe. */
  readonly spans: readonly TimeWindow[];
  readonly measured: TimeWindow;
  /** Every run of the peak under the plan. */
  readonly runs: readonly (Run & { additionIds?: readonly string[] })[];
  readonly disrupted: TileValues;
  readonly planned: TileValues;
}

export type Check = (submission: Submission) => UnmetLimit[];

export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;
