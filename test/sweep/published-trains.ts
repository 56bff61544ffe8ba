import bindings from 'gtfs-realtime-bindings';
import type { Route, Stop, Timetable } from '#schedule';
import { clockTime, type TimeWindow } from '#time';

const { FeedMessage, TripDescriptor, TripUpdate } = bindings.transit_realtime;
const SKIPPED = TripUpdate.StopTimeUpdate.ScheduleRelationship.SKIPPED;

export interface Call {
  readonly stop: Stop;
  readonly arrival: number;
  readonly departure: number;
}

export interface Train {
  readonly id: string;
  readonly route: Route;
  readonly calls: readonly Call[];
  /** Its calls in the timetable; none for an added train. */
  readonly scheduled: readonly Call[];
}

/** The trains that a journey planner would show: one feed's timetable, with these trip updates applied as the specification says. */
export function publishedTrains(timetable: Timetable, feed: string, bytes: Uint8Array, window: TimeWindow): Train[] {
  const updates = FeedMessage.decode(bytes).entity.flatMap(({ tripUpdate }) => tripUpdate ?? []);
  const kindOf = ({ trip }) => TripDescriptor.ScheduleRelationship[trip.scheduleRelationship];
  const listedCalls = ({ stopTimeUpdate }) =>
    stopTimeUpdate
      .filter(({ scheduleRelationship }) => scheduleRelationship !== SKIPPED)
      .map(({ stopId, arrival, departure }) => ({
        stop: timetable.findStop(feed, stopId)!,
        arrival: Number((arrival ?? departure).time),
        departure: Number((departure ?? arrival).time),
      }));

  const routes = timetable.routes.filter((route) => route.feed === feed && route.mode === 'rail');
  const scheduled = timetable.runsDuring(window, new Set(routes.map(({ index }) => index))).map((run): Train => {
    const { trip, pattern, timing, start } = run;
    const update = updates.find(
      ({ trip: { tripId, startDate, startTime } }) =>
        tripId === trip.id && startDate === run.serviceDate && (!trip.frequency || startTime === clockTime(run.startTime)),
    );
    const calls = pattern.stops.map((stop, i) => ({
      stop: timetable.stops[stop],
      arrival: start + timing.arrivals[i],
      departure: start + timing.departures[i],
    }));
    const train = { id: trip.id, route: timetable.routes[pattern.route], scheduled: calls };
    if (update && ['CANCELED', 'DELETED'].includes(kindOf(update))) return { ...train, calls: [] };
    if (update && kindOf(update) === 'REPLACEMENT') return { ...train, calls: listedCalls(update) };
    const skipped = update?.stopTimeUpdate
      ?.filter((call) => call.scheduleRelationship === SKIPPED)
      .map((call) => call.stopSequence);
    return { ...train, calls: calls.filter((_, i) => !skipped?.includes(trip.sequences[i])) };
  });
  const added = updates.flatMap((update): Train[] => {
    const route = routes.find(({ id }) => id === update.trip.routeId);
    const isNew = ['NEW', 'ADDED'].includes(kindOf(update));
    return route && isNew ? [{ id: update.trip.tripId!, route, scheduled: [], calls: listedCalls(update) }] : [];
  });
  return [...scheduled, ...added];
}
