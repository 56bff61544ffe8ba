import type { Timetable } from '#schedule';
import type { TripChange } from './trip-change.js';

/** Names the lines on which runs from frequencies.txt are changed, if any, because many consumers ignore such updates. */
export function frequencyWarning(changes: readonly TripChange[], timetable: Timetable): string[] {
  const names = changes.flatMap((change) => {
    if (change.kind === 'added' || !change.run.trip.frequency) return [];
    const trip = timetable.findTrip(change.feed, change.run.trip.id);
    return trip ? [timetable.routes[trip.pattern.route].name] : [];
  });
  if (names.length === 0) return [];
  return [
    `Frequency-based trips are changed on ${[...new Set(names)].sort().join(', ')}. Each run is named by its start time, but ` +
      'OpenTripPlanner and some other consumers do not apply such updates and go on offering those runs. Give them the patched GTFS.',
  ];
}
