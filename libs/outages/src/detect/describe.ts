import type { Outage, Period } from '#events';
import { outageId } from '../identity.js';
import { cutsOf } from '../section.js';
import { idsOf } from '../stations.js';
import { lineTitle, sectionTitle, stationsTitle } from '../titles.js';
import type { Evidence, Reading } from './model.js';

export function outageOf(evidence: Evidence, reading: Reading, periods: Period[], signal: string): Outage {
  const { routes, track, stations, directionId, alert } = evidence;
  const trips = evidence.trips?.map(({ trip, startDate, startTime }) => ({
    tripId: trip.id,
    ...(startDate && { startDate }),
    ...(startTime && { startTime }),
  }));
  const outage = {
    feed: routes[0].feed,
    routeIds: routes.map(({ id }) => id),
    extent: reading.extent,
    closedStations: idsOf(reading.closed),
    cuts: cutsOf(track, reading.cuts),
    ...(reading.extent === 'unknown' && stations.length > 0 && { namedStations: idsOf(stations) }),
    ...(directionId !== undefined && { directionId }),
    ...(trips && { trips }),
    periods,
    ...(alert.headline !== undefined && { headline: alert.headline }),
  };
  const limit = trips ? `, ${trips.length} trips` : directionId === undefined ? '' : ', one direction';
  return {
    id: outageId(outage),
    ...outage,
    alertIds: [alert.id],
    source: 'alert',
    title: placeOf(evidence, reading) + limit,
    reason: `${signal} ${reading.reason}`,
  };
}

function placeOf({ routes, track, stations }: Evidence, { extent, closed, cuts }: Reading): string {
  if (extent === 'line' || extent === 'unknown') return lineTitle(routes);
  if (extent === 'stations' || stations.length === 1) return stationsTitle(routes, closed);
  const ends = cuts.flat();
  const tips = track.stations.filter((station) => ends.filter((end) => end === station).length === 1);
  // A branch that leaves in mid-segment has a tip too, so the agency's own ends come first.
  const named = tips.filter((tip) => stations.includes(tip));
  const [from, to] = named.length >= 2 ? named : tips;
  return to ? sectionTitle(routes, from, to) : stationsTitle(routes, closed);
}
