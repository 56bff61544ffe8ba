import { missedIn, type Offer } from '#blocking';
import { metresBetween } from '#geo';
import { endOf } from '#schedule';
import type { TimeWindow } from '#time';
import type { Evaluation, Solution } from './evaluator.js';
import { BUS_OPERATORS } from './operators/buses.js';
import { offersOf, withoutOffer } from './operators/operator.js';
import { SEARCH, SURVEY } from './parameters.js';
import type { Search } from './search.js';

/** A tile that the timetable puts too far below doing nothing, and by how much. */
export interface LowTile {
  readonly tile: number;
  readonly during: TimeWindow;
  readonly excess: number;
}

/** For a loss that the survey does not see at all: sends back the bus whose missed trips come nearest to the tile at that time. */
function withoutNearest({ toolkit }: Search, solution: Solution, { tile, during }: LowTile): Solution {
  const { tiles, scheduler } = toolkit.model.problem;
  const { stops } = scheduler.times.timetable;
  const metresOf = (offer: Offer): number =>
    Math.min(
      ...missedIn(offer)
        .filter((run) => endOf(run) > during.from && run.start < during.until + SURVEY.margin)
        .flatMap(({ pattern }) => pattern.stops.map((stop) => metresBetween(stops[stop], tiles[tile]))),
    );
  const [nearest] = solution
    .flatMap((measure) => offersOf(measure).map((offer) => ({ measure, offer, metres: metresOf(offer) })))
    .filter(({ metres }) => metres < Infinity)
    .sort((a, b) => a.metres - b.metres);
  return nearest ? withoutOffer(toolkit, solution, nearest.measure, nearest.offer) : solution;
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
      evaluator.lender.tighten(
        start,
        tile * loss.hourCount + hour,
        round * (SEARCH.repairOvershoot * excess + SEARCH.repairMargin),
      );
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
          evaluator.lender
            .pricesOf(offer)
            .some((price) => price.cells.some((cell) => cells.has(cell) && current.slack[cell] < 0)),
        )
        .map((offer) => evaluator.evaluate(withoutOffer(toolkit, solution, measure, offer))),
    );
    if (candidates.length === 0) break;
    current = candidates.reduce((a, b) => (relief(b) > relief(a) ? b : a));
  }
  if (current.solution === start.solution)
    current = evaluator.evaluate(low.reduce((rest, tile) => withoutNearest(search, rest, tile), start.solution));
  if (!looksForOthers) return current;
  const refilled = search.improve(current.solution, {
    evaluations: search.budgetOf('brief'),
    operators: BUS_OPERATORS,
    isCold: true,
  });
  return shortfallOf(refilled) > shortfallOf(current) ? current : refilled;
}
