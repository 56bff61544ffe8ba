import type { Proposed, TrackedOutage } from '#events';
import type { NetworkView, PlanView } from '../src/views.js';

export type Proposal = TrackedOutage & { proposed: Proposed };

/** Those that hold now come first, and among them the oldest, so that a new one never slips in under a button. */
export function proposalsOf(network: NetworkView | undefined): Proposal[] {
  const startOf = ({ status, periods, knownSince }: TrackedOutage): number =>
    status === 'active' ? knownSince : (periods[0]?.start ?? knownSince);
  return (network?.outages ?? [])
    .filter((outage): outage is Proposal => outage.proposed !== undefined)
    .sort((a, b) => Number(b.status === 'active') - Number(a.status === 'active') || startOf(a) - startOf(b));
}

export function readyPlanOf(network: NetworkView | undefined, { proposed }: Proposal): PlanView | undefined {
  return network?.ready.find(({ proposalId }) => proposalId === proposed.id)?.plan ?? undefined;
}

/** What riders would be told, in a few words. */
export function effectOf({ proposed: { extent, closedStations } }: Proposal): string {
  if (extent === 'line') return 'no trains at all';
  if (extent === 'stations') return 'trains pass through without stopping';
  return closedStations.length > 0 ? 'no trains on this stretch' : 'no trains between the two stations';
}
