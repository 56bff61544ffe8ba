import type { Outage } from '#events';
import { detectOutages, railChanges } from '#outages';
import { decodeAlerts } from '#realtime';
import type { Timetable } from '#schedule';
import { alertsSchema } from '#settings';
import { asJson, feedOf } from '#testing/alerts';
import { at, during } from '#testing/timetable';

export function detect(timetable: Timetable, entities: object[], settings: object = {}, timestamp = at('08:00')) {
  return detectOutages(timetable, decodeAlerts(asJson(feedOf(entities, { timestamp }))), alertsSchema.parse(settings));
}

/** 'R segment B C', with the direction last where there is one. */
export function summaryOf({ routeIds, extent, closedStations, directionId }: Outage): string {
  const stations = extent === 'line' ? [] : closedStations.toSorted();
  return [routeIds.join('+'), extent, ...stations, ...(directionId === undefined ? [] : [`direction ${directionId}`])].join(' ');
}

/** What is left of each changed train, by trip id: 'A B | E F', or '' for a cancelled one. */
export function trainsLeft(timetable: Timetable, outages: Outage[], window = during('05:00', '23:00')): Record<string, string> {
  return Object.fromEntries(
    railChanges(timetable, outages, window).map(({ run, parts }) => {
      const nameOf = (call: number) => timetable.stops[timetable.stops[run.pattern.stops[call]].station].name;
      return [run.trip.id, parts.map((part) => part.map(nameOf).join(' ')).join(' | ')];
    }),
  );
}
