import type { Outage, Period } from '#events';
import type { Timetable } from '#schedule';
import { outageId } from '../identity.js';
import { asProposal } from '../life/proposals.js';
import { cutsOf } from '../section.js';
import { idsOf } from '../stations.js';
import { lineTitle, partTitle, sectionTitle, stationsTitle } from '../titles.js';
import type { Finding } from './model.js';

/** Who said it, and in what words. */
export interface Origin extends Pick<Outage, 'alertIds' | 'headline'> {
  /** What marked it as an outage, as a sentence. */
  readonly signal?: string;
}

/** A finding that is in doubt gives an outage of unknown extent, which proposes its reading. */
export function outageOf(
  timetable: Timetable,
  finding: Finding,
  periods: Period[],
  { alertIds, headline, signal }: Origin,
): Outage {
  const { routes, track, stations, directionId, reading, doubt, statement } = finding;
  const trips = finding.trips?.map(({ trip, startDate, startTime }) => ({
    tripId: trip.id,
    ...(startDate && { startDate }),
    ...(startTime && { startTime }),
  }));
  const limit = trips ? `, ${trips.length} trips` : directionId === undefined ? '' : ', one direction';
  const described = {
    feed: routes[0].feed,
    routeIds: routes.map(({ id }) => id),
    extent: reading.extent,
    closedStations: idsOf(reading.closed),
    cuts: cutsOf(track, reading.cuts),
    ...(reading.extent === 'unknown' && stations.length > 0 && { namedStations: idsOf(stations) }),
    ...(directionId !== undefined && { directionId }),
    ...(trips && { trips }),
    periods,
    ...(headline !== undefined && { headline }),
    alertIds,
    source: 'alert' as const,
    witnesses: [...finding.witnesses],
    title: placeOf(timetable, finding) + limit,
    reason: [signal, doubt ?? reading.reason].filter(Boolean).join(' '),
  };
  const outage = { id: outageId(described), ...described };
  return doubt === undefined || reading.extent === 'unknown' ? outage : asProposal(outage, statement?.words ?? headline);
}

function placeOf(timetable: Timetable, { routes, track, stations, reading: { extent, closed, cuts } }: Finding): string {
  if (extent === 'unknown') return lineTitle(routes);
  if (extent === 'line') return partTitle(timetable, routes);
  if (extent === 'stations' || (stations.length === 1 && closed.length === 1)) return stationsTitle(routes, closed);
  const ends = cuts.flat();
  const tips = track.stations.filter((station) => ends.filter((end) => end === station).length === 1);
  // A branch that leaves in mid-segment has a tip too, so the agency's own ends come first.
  const named = tips.filter((tip) => stations.includes(tip));
  const [from, to] = named.length >= 2 ? named : tips;
  return to ? sectionTitle(routes, from, to) : stationsTitle(routes, closed);
}
