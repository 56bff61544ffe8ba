import type { UnmetLimit } from '#events';
import type { StandingOrders } from '#optimiser';
import type { Verdict } from './judge.js';

/** Doing nothing misses these too, so a plan that misses them can still be the best there is. */
const MAY_BE_MISSED: readonly UnmetLimit['limit'][] = ['coverage', 'capacity'];

/** Trips that are past changing may already miss a limit. A plan must then miss it by no more than winding them down does. */
export function keepsTheLimits({ outcome }: Verdict, windDown?: Verdict): boolean {
  const isUnavoidable = ({ limit, shortfall }: UnmetLimit): boolean =>
    limit !== 'structure' &&
    (windDown?.outcome.unmetLimits.some((other) => other.limit === limit && other.shortfall >= shortfall - 1e-3) ?? false);
  return outcome.unmetLimits.every((unmet) => MAY_BE_MISSED.includes(unmet.limit) || isUnavoidable(unmet));
}

export interface Field {
  /** No new order at all. */
  readonly windDown: Verdict;
  readonly rivals: readonly Verdict[];
  /** The orders that drivers have, or are about to get. */
  readonly inForce?: Verdict;
  readonly standing?: StandingOrders;
}

/** The best plan that keeps the limits. The one in force stays unless another beats it by `worthChanging`, after paying for its calls. */
export function choose({ windDown, rivals, inForce, standing }: Field, worthChanging: number): Verdict {
  const scoreOf = (verdict: Verdict): number =>
    verdict.score - (standing?.priceOf(verdict.solution) ?? 0) + (verdict === inForce ? worthChanging : 0);
  return [...(inForce ? [inForce] : []), ...rivals]
    .filter((verdict) => keepsTheLimits(verdict, windDown))
    .reduce((a, b) => (scoreOf(b) > scoreOf(a) + 1e-9 ? b : a), windDown);
}
