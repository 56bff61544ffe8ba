import { changesNothing } from '#dispatch';
import type { UnmetLimit } from '#events';
import type { Verdict } from './judge.js';
import type { Situation } from './situation.js';

/** Doing nothing misses these too, so a plan that misses them can still be the best there is. */
const MAY_BE_MISSED: readonly UnmetLimit['limit'][] = ['coverage', 'capacity'];
/** In shares of the loss: a closed station with no bus, and all the riders left behind. */
const PENALTY = { station: 0.05, riders: 1 };

export function keepsTheLimits({ outcome }: Verdict): boolean {
  return outcome.unmetLimits.every(({ limit }) => MAY_BE_MISSED.includes(limit));
}

/** The objective of the settings, as a share of the loss. */
function gainOf({ settings, peak }: Situation, { levels: { normal, disrupted, planned } }: Verdict): number {
  const { tiles } = peak.area.whole;
  const byResidents = settings.search.weighting === 'residents' && tiles.some(({ residents }) => residents > 0);
  let [won, lost] = [0, 0];
  tiles.forEach(({ residents }, i) => {
    const ceiling = settings.search.objective === 'total' ? Infinity : Math.max(normal[i], disrupted[i]);
    won += (byResidents ? residents : 1) * (Math.min(planned[i], ceiling) - disrupted[i]);
    lost += (byResidents ? residents : 1) * Math.max(0, normal[i] - disrupted[i]);
  });
  return lost > 0 ? won / lost : 0;
}

/** The gain, less the price of the kilometres and of the limits that may be missed. */
export function meritOf(situation: Situation, verdict: Verdict): number {
  const { outcome } = verdict;
  const shortfall = (of: UnmetLimit['limit']): number => outcome.unmetLimits.find(({ limit }) => limit === of)?.shortfall ?? 0;
  const riders = situation.stations.reduce((sum, { ridersPerHour }) => sum + ridersPerHour, 0) || 1;
  const kilometres = (situation.settings.search.kilometrePrice * Math.max(0, outcome.extraKmPerHour)) / 100;
  return (
    gainOf(situation, verdict) -
    kilometres -
    PENALTY.station * shortfall('coverage') -
    (PENALTY.riders * shortfall('capacity')) / riders
  );
}

export interface Field {
  readonly nothing: Verdict;
  readonly baselines: readonly Verdict[];
  readonly found: readonly Verdict[];
  /** The design that drivers have, or are about to get. */
  readonly inForce?: Verdict;
}

/** The best plan that keeps the limits and wins no less than a baseline that does. The one in force stays unless clearly beaten. */
export function choose(situation: Situation, { nothing, baselines, found, inForce }: Field): Verdict {
  const rivals = baselines.filter(keepsTheLimits);
  const least = Math.max(0, ...rivals.map((verdict) => gainOf(situation, verdict)));
  const standing = inForce && !changesNothing(inForce.design) ? [inForce] : [];
  const eligible = [...standing, ...found, ...rivals].filter(
    (verdict) => keepsTheLimits(verdict) && gainOf(situation, verdict) >= least,
  );
  const merit = (verdict: Verdict): number =>
    meritOf(situation, verdict) + (verdict === inForce ? situation.settings.search.worthChanging : 0);
  return [...(least > 0 ? [] : [nothing]), ...eligible].reduce((a, b) => (merit(b) > merit(a) + 1e-9 ? b : a));
}
