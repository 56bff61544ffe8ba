import type { Outage } from '#events';
import { railChanges } from '#outages';
import type { Stop, Timetable } from '#schedule';
import type { TimeWindow } from '#time';

function stopsOf(timetable: Timetable, { feed, closedStations, cuts, routeIds }: Outage): Stop[] {
  const named = [...closedStations, ...cuts.flat()].flatMap((id) => timetable.findStop(feed, id) ?? []);
  const patterns = routeIds
    .flatMap((id) => timetable.findRoute(feed, id) ?? [])
    .flatMap(({ index }) => timetable.patternsOf(index));
  return named.length ? named : patterns.flatMap(({ stops }) => stops.map((stop) => timetable.stops[stop]));
}

/** The stops of each outage, from the one that takes most trains away in the window to the one that takes fewest. */
export function closedStops(timetable: Timetable, outages: readonly Outage[], window: TimeWindow): Stop[][] {
  return outages
    .map((outage) => ({ outage, trains: outages.length > 1 ? railChanges(timetable, [outage], window).length : 0 }))
    .sort((a, b) => b.trains - a.trains)
    .map(({ outage }) => stopsOf(timetable, outage));
}
