import { entryOf } from '#collections';
import type { BusChanges, NewTrip } from '#events';
import type { ScheduledRun, Timetable, Trip } from '#schedule';
import { detailsAt, type AddedTrip, type Equipment } from './trip-change.js';

/** What all of these trips say alike. */
function equipmentOf(trips: readonly Equipment[]): Equipment {
  const common = (field: keyof Equipment): boolean | undefined =>
    trips.every((trip) => trip[field] === trips[0][field]) ? trips.at(0)?.[field] : undefined;
  return { wheelchairAccessible: common('wheelchairAccessible'), bikesAllowed: common('bikesAllowed') };
}

/** What a route's vehicles all offer. */
export function equipmentOfRoute(timetable: Timetable, route: number): Equipment {
  return equipmentOf(timetable.trips.filter(({ pattern }) => pattern.route === route));
}

/**
 * Gives what the bus of an added trip offers. It is what the scheduled trips of that same bus have in common; for a spare,
 * those of the line; and for a spare on a shuttle that bears a rail line's id, those of all the feed's buses.
 */
export function busEquipment(timetable: Timetable, { blocks }: BusChanges): (trip: NewTrip) => Equipment {
  const byTrip = new Map<string, Equipment>();
  for (const { duties } of blocks) {
    const scheduled = duties.flatMap(({ feed, tripId }) => timetable.findTrip(feed, tripId) ?? []);
    const equipment = equipmentOf(scheduled);
    if (scheduled.length > 0) for (const { tripId } of duties) byTrip.set(tripId, equipment);
  }
  const byRoute = new Map<string, Equipment>();
  const ofRoute = ({ feed, routeId }: NewTrip): Equipment => {
    const route = timetable.findRoute(feed, routeId);
    if (route?.mode === 'bus') return equipmentOfRoute(timetable, route.index);
    const isBus = (trip: Trip): boolean => trip.feed === feed && timetable.routes[trip.pattern.route].mode === 'bus';
    return equipmentOf(timetable.trips.filter(isBus));
  };
  return (trip) => byTrip.get(trip.id) ?? entryOf(byRoute, `${trip.feed}\n${trip.routeId}`, () => ofRoute(trip));
}

/** A plan's trip with the details of the run that it replaces, whose stops it makes in one stretch. */
export function inPlaceOf(timetable: Timetable, trip: NewTrip, run: ScheduledRun): AddedTrip {
  const ids = run.pattern.stops.map((stop) => timetable.stops[stop].id);
  const matchesAt = (offset: number): number => trip.calls.filter(({ stopId }, index) => stopId === ids[index - offset]).length;
  // One of the run's first two stops is among the trip's, even where the terminal has moved across the road.
  const offsets = trip.calls.flatMap(({ stopId }, index) =>
    [0, 1].flatMap((position) => (stopId === ids[position] ? index - position : [])),
  );
  const [offset = 0] = offsets.sort((a, b) => matchesAt(b) - matchesAt(a));
  const endsAlike = trip.calls.length - offset === ids.length;
  const calls = trip.calls.map((call, index) =>
    call.stopId === ids[index - offset] ? { ...call, ...detailsAt(run, index - offset, endsAlike) } : call,
  );
  const { shortName, wheelchairAccessible, bikesAllowed } = run.trip;
  return { ...trip, calls, shortName, wheelchairAccessible, bikesAllowed };
}
