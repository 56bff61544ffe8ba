import { metresBetween } from '#geo';
import type { Pattern, Stop } from '#schedule';
import { counted, listed } from '#wording';
import type { Check, Submission } from './submission.js';

/** The stops that some bus leaves from during the outage, under the plan. */
function stopsWithABus({ times: { timetable }, buses, spans }: Submission): Stop[] {
  const routes = new Set(timetable.routes.filter(({ mode }) => mode === 'bus').map(({ index }) => index));
  const cancelled = new Set(buses.cancelled.map(({ feed, tripId, start }) => `${feed}/${tripId} ${start}`));
  const patterns = new Set<Pattern>();
  for (const { trip, start, pattern } of timetable.runsDuring(
    { from: spans[0].from, until: spans[spans.length - 1].until },
    routes,
  )) {
    if (!patterns.has(pattern) && !cancelled.has(`${trip.feed}/${trip.id} ${start}`)) patterns.add(pattern);
  }
  const scheduled = [...patterns].flatMap(({ stops, canBoard }) => stops.filter((_, i) => canBoard[i] && i < stops.length - 1));
  const added = buses.added
    .filter(({ calls }) => calls[calls.length - 1].arrival >= spans[0].from)
    .flatMap(({ feed, calls }) => calls.slice(0, -1).flatMap(({ stopId }) => timetable.findStop(feed, stopId)?.index ?? []));
  return [...new Set([...scheduled, ...added])].map((stop) => timetable.stops[stop]);
}

/** Every closed station has a bus within the walk. */
export const stationsAreServed: Check = (submission) => {
  const { limits, closedStations, spans } = submission;
  if (!limits.requireCoverage || spans.length === 0 || closedStations.length === 0) return [];
  const stops = stopsWithABus(submission);
  const unserved = closedStations.filter(
    (station) =>
      !stops.some((stop) => station.stops.includes(stop.index) || metresBetween(stop, station) <= limits.stationWalkMetres),
  );
  if (unserved.length === 0) return [];
  const subject = counted(unserved.length, 'closed station has', 'closed stations have');
  const message = `${subject} no bus within ${limits.stationWalkMetres} m: ${listed(unserved.map(({ name }) => name))}.`;
  return [{ limit: 'coverage', shortfall: unserved.length, message }];
};
