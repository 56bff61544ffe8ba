import {
  optionOf,
  ridersLeftBehind,
  type Allocation,
  type AllocationProblem,
  type Candidate,
  type Option,
} from './allocation-model.js';
import { AllocationProgram } from './allocation-program.js';
import { prune } from './prune.js';
import { solve } from './solver.js';

/**
 * Stage 2 (Eq. 25-31): which extension serves each cluster, and how many buses run each line and extension.
 * Where the constraints cannot all hold, it serves the most clusters, then the most riders, and reports the rest.
 */
export async function allocateBuses<C extends Candidate>(problem: AllocationProblem<C>): Promise<Allocation<C>> {
  const { lines, clusters, extraBuses } = problem;
  const drivable = problem.candidates.filter(({ kilometres, cycleSeconds }) => Number.isFinite(kilometres + cycleSeconds));
  const options = drivable.map((candidate) => optionOf(candidate, problem));
  const bestLine = lines.reduce((best, line, index) => (line.accessibility > lines[best].accessibility ? index : best), 0);
  const spareBusValue = lines.at(bestLine)?.accessibility ?? 0;
  const chosen = await choose(problem, prune(options, clusters.length, extraBuses), spareBusValue);

  const regularBuses = lines.map((line) => line.buses);
  for (const [{ candidate }, buses] of chosen) regularBuses[candidate.line] -= buses;
  const spareBuses = regularBuses.reduce((spare, buses) => spare + Math.min(0, buses), extraBuses);
  regularBuses.forEach((buses, line) => (regularBuses[line] = Math.max(0, buses)));
  if (spareBusValue > 0) regularBuses[bestLine] += spareBuses;

  const served = [...chosen].sort(([a], [b]) => a.candidate.cluster - b.candidate.cluster);
  return {
    regularBuses,
    extensions: served.map(([{ candidate }, buses]) => ({ candidate, buses })),
    unserved: [...clusters.keys()].filter((cluster) => !served.some(([{ candidate }]) => candidate.cluster === cluster)),
    shortfalls: served
      .map(([option, buses]) => ({ cluster: option.candidate.cluster, ridersPerHour: ridersLeftBehind(option, buses) }))
      .filter(({ ridersPerHour }) => ridersPerHour > 0),
    objective:
      regularBuses.reduce((sum, buses, line) => sum + buses * lines[line].accessibility, 0) +
      served.reduce((sum, [{ line, gainPerBus }, buses]) => sum + buses * (line.accessibility + gainPerBus), 0),
  };
}

/** Two solves in turn: a penalty large enough to rank service above Eq. 27 would drown the kilometres in rounding error. */
async function choose<O extends Option>(
  problem: AllocationProblem,
  options: O[],
  spareBusValue: number,
): Promise<Map<O, number>> {
  if (options.length === 0) return new Map();
  const program = new AllocationProgram(problem, options, spareBusValue);
  const serving = program.read((await solve(program.mostService())) ?? {});
  const best = await solve(program.mostValue(serving));
  return best ? program.read(best) : serving;
}
