import { formatLocal, type TimeWindow } from '#time';
import { UsualJourneys } from './estimate/estimate.js';
import { gapsOf, partiesOfTable } from './journeys.js';
import type { CountTable, Demand, DemandRequest, JourneyTable } from './model.js';
import { inOrderOfLeaving } from './parties.js';

const MOST_NAMED = 5;

const listed = (items: readonly string[]): string => new Intl.ListFormat('en-GB').format(items);

function basisOf({ network: { places, opportunityName } }: DemandRequest): string {
  const hasResidents = places.some(({ residents }) => residents > 0);
  const isPeople = /^(residents|population)$/.test(opportunityName);
  const opportunities = opportunityName === 'stops' || (hasResidents && isPeople) ? [] : [opportunityName];
  return listed([...(hasResidents ? ['residents'] : []), ...opportunities, 'the room that the timetable offers']);
}

function estimated(request: DemandRequest, counts?: CountTable, usual = new UsualJourneys(request, counts)): Demand {
  const { parties, isFitted, overfull } = usual.during(request);
  const basis = `Riders are estimated from ${basisOf(request)}`;
  if (!counts) return { parties, source: 'estimate', description: `${basis}, since none were counted.`, warnings: [] };
  if (!isFitted) {
    const description = `${basis}, since ${counts.name} has no count for this place and time.`;
    return { parties, source: 'estimate', description, warnings: [] };
  }
  const names = [...new Set(overfull.map(({ name }) => name))];
  const shown = names.length > MOST_NAMED ? [...names.slice(0, MOST_NAMED), `${names.length - MOST_NAMED} more`] : names;
  const warning = `The counts put more riders on ${listed(shown)} than the timetable has room for. Check planning.rail.capacity and planning.bus.capacity.`;
  const description = `${basis}, and fitted to the counts of ${counts.name}.`;
  return { parties, source: 'counts', description, warnings: names.length > 0 ? [warning] : [] };
}

function fromJourneys(request: DemandRequest, table: JourneyTable): Demand {
  const { window, mostParties, network } = request;
  const gaps = gapsOf(table, request);
  const shareOf = ({ from, until }: TimeWindow): number => (until - from) / (window.until - window.from);
  const within = (share: number): number => Math.max(1, Math.floor(mostParties * share));
  const covered = gaps.reduce((share, gap) => share - shareOf(gap), 1);
  const own = covered > 0 ? partiesOfTable(table, { ...request, mostParties: within(covered) }) : [];
  const basis = basisOf(request);
  if (own.length === 0) {
    const description = `Riders are estimated from ${basis}, since ${table.name} has no journey for this place and time.`;
    return { ...estimated(request), description };
  }
  const others = gaps.flatMap((gap) => estimated({ ...request, window: gap, mostParties: within(shareOf(gap)) }).parties);
  const clock = (time: number): string => formatLocal(time, network.timetable.timeZone, 'HH:mm');
  const times = listed([...new Set(gaps.map(({ from, until }) => `from ${clock(from)} to ${clock(until)}`))]);
  const rest = others.length > 0 ? ` It has none ${times}, where they are estimated from ${basis}.` : '';
  return {
    parties: inOrderOfLeaving(own.concat(others)),
    source: 'journeys',
    description: `Riders are the journeys of ${table.name}.${rest}`,
    warnings: [],
  };
}

/**
 * The riders who set out during a window, from the best source that there is. The same arguments give the same parties. Where
 * there is no table of journeys, they are taken from `usual` if it is given.
 */
export function demandOf(request: DemandRequest, usual?: UsualJourneys): Demand {
  const { riders } = request.network;
  return riders?.kind === 'journeys' ? fromJourneys(request, riders) : estimated(request, riders, usual);
}
