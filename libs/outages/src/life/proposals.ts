import type { Outage } from '#events';
import { outageId, scopeKey } from '../identity.js';

/** The same outage with its extent unknown, and what it closed as the proposal. */
export function asProposal(outage: Outage, words: string | undefined, doubt?: string): Outage {
  const { extent, routeIds, closedStations, cuts, title, reason } = outage;
  if (extent === 'unknown') return outage;
  const named = extent === 'line' ? [] : [...new Set([...closedStations, ...cuts.flat()])];
  const asked = {
    ...outage,
    extent: 'unknown' as const,
    closedStations: [],
    cuts: [],
    ...(named.length > 0 && { namedStations: named }),
    proposed: { id: scopeKey(outage), extent, routeIds, closedStations, cuts, title, ...(words !== undefined && { words }) },
    reason: doubt ? `${reason} ${doubt}` : reason,
  };
  return { ...asked, id: outageId(asked) };
}

/** The outage as it would be once its proposal is confirmed, under the same id. */
export function asConfirmed<Stated extends Outage>(outage: Stated): Stated {
  if (!outage.proposed) return outage;
  const { extent, routeIds, closedStations, cuts, title } = outage.proposed;
  const confirmed = { ...outage, extent, routeIds, closedStations, cuts, title };
  delete confirmed.proposed;
  delete confirmed.namedStations;
  return confirmed;
}
