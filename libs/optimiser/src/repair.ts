import type { TimeWindow } from '#time';
import type { Evaluation } from './evaluator.js';
import { BUS_OPERATORS } from './operators/buses.js';
import { offersOf, withOffers } from './operators/operator.js';
import { SEARCH } from './parameters.js';
import type { Search } from './search.js';

/** A tile that the timetable puts too far below doing nothing, and by how much. */
export interface LowTile {
  readonly tile: number;
  readonly during: TimeWindow;
  readonly excess: number;
}

/**
 * Where the survey took a tile's loss for less than it is: tightens that tile's limit, sends back the buses that cost it most
 * until it keeps the limit, and looks for others.
 */
export function repaired(
  search: Search,
  start: Evaluation,
  low: readonly LowTile[],
  looksForOthers: boolean,
  round: number,
): Evaluation {
  const { evaluator, toolkit } = search;
  const { loss } = toolkit.model.reach;
  const cells = new Set<number>();
  for (const { tile, during, excess } of low) {
    const last = Math.min(loss.hourCount - 1, loss.hourOf(during.until - 1));
    for (let hour = Math.max(0, loss.hourOf(during.from)); hour <= last; hour++) {
      cells.add(tile * loss.hourCount + hour);
      evaluator.tighten(start, tile * loss.hourCount + hour, round * (SEARCH.repairOvershoot * excess + SEARCH.repairMargin));
    }
  }
  const shortfallOf = ({ slack }: Evaluation): number => [...cells].reduce((sum, cell) => sum + Math.max(0, -slack[cell]), 0);
  let current = evaluator.evaluate(start.solution);
  for (let shortfall = shortfallOf(current); shortfall > 0; shortfall = shortfallOf(current)) {
    const { solution, score } = current;
    const relief = (candidate: Evaluation): number =>
      (shortfall - shortfallOf(candidate)) / Math.max(1e-4, score + current.penalty - candidate.score - candidate.penalty);
    const candidates = solution.flatMap((measure) =>
      offersOf(measure)
        .filter((offer) =>
          evaluator.pricesOf(offer).some((price) => price.cells.some((cell) => cells.has(cell) && current.slack[cell] < 0)),
        )
        .map((offer) =>
          evaluator.evaluate(
            withOffers(
              toolkit,
              solution,
              measure,
              offersOf(measure).filter((other) => other !== offer),
            ),
          ),
        ),
    );
    if (candidates.length === 0) break;
    current = candidates.reduce((a, b) => (relief(b) > relief(a) ? b : a));
  }
  if (!looksForOthers) return current;
  const refilled = search.improve(current.solution, {
    evaluations: search.budgetOf('brief'),
    operators: BUS_OPERATORS,
    isCold: true,
  });
  return shortfallOf(refilled) > shortfallOf(current) ? current : refilled;
}
