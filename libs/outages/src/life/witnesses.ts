/** Sets what the alerts say beside what the trains show. detect/trust.ts has the table of what publishes. */
import type { Outage } from '#events';
import { clip, overlaps, type EpochSeconds } from '#time';
import { mergeOutages } from '../detect/merge.js';
import { outageId, scopeKey } from '../identity.js';
import { covers, windowsOf } from '../periods.js';
import type { Entry, SourceState } from './ledger.js';
import { asConfirmed } from './proposals.js';

export function isFromTrains({ source, alertIds }: Outage): boolean {
  return source === 'alert' && alertIds.length === 0;
}

const within = (some: readonly string[], all: readonly string[]): boolean => some.every((item) => all.includes(item));

/** Whether one outage stops every train that another would, from now on. */
function includes(outer: Outage, inner: Outage, now: EpochSeconds): boolean {
  const isOfLine = outer.feed === inner.feed && within(inner.routeIds, outer.routeIds) && !outer.trips;
  const isOfPlace =
    outer.extent === 'line' ||
    (inner.closedStations.length > 0 &&
      within(inner.closedStations, outer.closedStations) &&
      (outer.extent !== 'stations' || inner.extent === 'stations' || isFromTrains(inner)));
  return (
    isOfLine &&
    isOfPlace &&
    (outer.directionId ?? inner.directionId) === inner.directionId &&
    covers(windowsOf(outer), clip(windowsOf(inner), now))
  );
}

/** The same stations lose their trains, on every route of the proposal and at one of its times. */
function agree(proposal: Outage, trains: readonly Outage[]): boolean {
  const same = trains.filter(
    (each) =>
      each.feed === proposal.feed &&
      each.directionId === proposal.directionId &&
      windowsOf(proposal).some((window) => overlaps(window, windowsOf(each)[0])) &&
      (each.extent === 'line'
        ? proposal.extent === 'line'
        : each.closedStations.length === proposal.closedStations.length && within(each.closedStations, proposal.closedStations)),
  );
  return (
    !proposal.trips &&
    within(
      proposal.routeIds,
      same.flatMap(({ routeIds }) => routeIds),
    )
  );
}

/** The outages that the agency's feeds state between them. */
export function statedBy(sources: readonly SourceState[], entries: readonly Entry[], now: EpochSeconds): Outage[] {
  const all = sources.flatMap(({ outages }) => outages);
  const [trains, alerts] = [mergeOutages(all.filter(isFromTrains)), mergeOutages(all.filter((outage) => !isFromTrains(outage)))];
  const contradicted = new Set(sources.flatMap((source) => source.contradicted ?? []));
  const shown = trains.filter(({ extent }) => extent !== 'unknown');
  // Once we cancel the trains too, the agency's cancellations are no more evidence. So only running trains undo an agreement.
  const agreed = new Set(
    entries
      .filter(({ stated }) => !isFromTrains(stated) && stated.witnesses?.includes('trip-updates'))
      .map(({ stated }) => scopeKey(stated)),
  );

  const weighed = alerts.map((outage): Outage => {
    const { proposed, witnesses = [], reason } = outage;
    if (!proposed) return outage;
    if (contradicted.has(proposed.id)) return { ...outage, proposed: { ...proposed, contradicted: true } };
    const confirmed = asConfirmed(outage);
    if (!agreed.has(proposed.id) && !agree(confirmed, shown)) return outage;
    return {
      ...confirmed,
      id: outageId(confirmed),
      witnesses: [...witnesses, 'trip-updates'],
      reason: `${reason} The agency's trip updates confirm it.`,
    };
  });
  const open = entries.filter(({ dismissed }) => !dismissed);
  const sure = [...weighed, ...open.map(({ stated }) => stated).filter(({ source }) => source === 'operator')].filter(
    ({ extent }) => extent !== 'unknown',
  );
  const corrected = open.flatMap(({ stated, correction }) =>
    correction && weighed.some((each) => scopeKey(each) === scopeKey(stated)) ? { ...correction, periods: stated.periods } : [],
  );
  return [
    ...weighed.filter((outage) => !outage.proposed || !sure.some((other) => includes(other, asConfirmed(outage), now))),
    ...trains.filter((outage) => ![...sure, ...corrected].some((other) => includes(other, asConfirmed(outage), now))),
  ].sort((a, b) => a.id.localeCompare(b.id));
}
