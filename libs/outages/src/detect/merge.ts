import { groupsOf } from '#collections';
import type { Outage } from '#events';
import { incidentKey, outageId } from '../identity.js';
import { mergePeriods, windowsOf } from '../periods.js';

/** Joins outages that close the same thing at times that touch or overlap: one incident is often several entities. */
export function mergeOutages(outages: readonly Outage[]): Outage[] {
  return groupsOf(outages, incidentKey).flatMap((same) => (same.length === 1 ? same : overlapping(same).map(join)));
}

function overlapping(outages: readonly Outage[]): Outage[][] {
  const leaders = new Map<Outage, Outage>();
  const leaderOf = (outage: Outage): Outage => {
    let leader = outage;
    while (leaders.has(leader)) leader = leaders.get(leader)!;
    if (leader !== outage) leaders.set(outage, leader);
    return leader;
  };
  const windows = outages.flatMap((outage) => windowsOf(outage).map((window) => ({ ...window, outage })));
  let open: (typeof windows)[number] | undefined;
  for (const window of windows.sort((a, b) => a.from - b.from || 0)) {
    if (open && window.from <= open.until) {
      const [first, second] = [leaderOf(open.outage), leaderOf(window.outage)];
      if (first !== second) leaders.set(second, first);
    }
    if (!open || window.until > open.until) open = window;
  }
  return groupsOf(outages, leaderOf);
}

function join(outages: readonly Outage[]): Outage {
  // The words are chosen by content, so that neither the order of the entities nor their ids change the result.
  const wordsOf = ({ reason, headline }: Outage): string => `${headline} ${reason}`;
  const first = outages.reduce((best, outage) => (wordsOf(outage) < wordsOf(best) ? outage : best));
  const joined = {
    ...first,
    periods: mergePeriods(outages.flatMap(({ periods }) => periods)),
    alertIds: [...new Set(outages.flatMap(({ alertIds }) => alertIds))].sort(),
  };
  return { ...joined, id: outageId(joined) };
}
