import { digest } from '#digest';
import type { Call, NewTrip } from '#events';
import type { Timetable } from '#schedule';
import { localDate, addDays, serviceDayOrigin, type ServiceDate } from '#time';
import { firstStop, lastStop, type BusTrip } from './model.js';

/** A stop that comes twice in a row is called at once. */
function callsOf(timetable: Timetable, { pattern, timing, start }: BusTrip): Call[] {
  const calls: Call[] = [];
  pattern.stops.forEach((stop, i) => {
    const last = calls.at(-1);
    const departure = start + timing.departures[i];
    if (last && stop === pattern.stops[i - 1]) {
      last.departure = Math.max(last.departure, departure);
      if (pattern.canBoard[i]) delete last.noPickup;
      if (pattern.canAlight[i]) delete last.noDropOff;
      return;
    }
    const arrival = last ? start + timing.arrivals[i] : start;
    calls.push({
      stopId: timetable.stops[stop].id,
      arrival,
      departure: Math.max(arrival, departure),
      ...(!pattern.canBoard[i] && { noPickup: true }),
      ...(!pattern.canAlight[i] && { noDropOff: true }),
    });
  });
  return calls;
}

/** Writes the trips of one plan. */
export class NewTrips {
  private readonly origins = new Map<string, number>();
  private readonly ids = new Set<string>();

  constructor(private readonly timetable: Timetable) {}

  of(busTrip: BusTrip, shapeId: string | undefined): NewTrip {
    const trip = busTrip.published ?? this.write(busTrip, shapeId);
    this.ids.add(trip.id);
    return trip;
  }

  private write(busTrip: BusTrip, shapeId: string | undefined): NewTrip {
    const { timetable } = this;
    const route = timetable.routes[busTrip.pattern.route];
    const model = busTrip.scheduled;
    const serviceDate = this.serviceDateOf(busTrip, route.feed, model?.serviceDate);
    const calls = callsOf(this.timetable, busTrip);
    const endsAsScheduled = model && lastStop(model) === lastStop(busTrip) && model.trip.headsign;
    const id = `stopgap-${serviceDate}-${digest([route.feed, route.id, calls], 10)}`;
    // Some timetables hold one trip twice.
    let unique = id;
    for (let copy = 2; this.ids.has(unique); copy++) unique = `${id}-${copy}`;
    return {
      id: unique,
      feed: route.feed,
      routeId: route.id,
      serviceDate,
      ...(model?.trip.directionId !== undefined && { directionId: model.trip.directionId }),
      headsign: endsAsScheduled || timetable.stops[lastStop(busTrip)].name || timetable.stops[firstStop(busTrip)].name,
      calls,
      measureIds: [...busTrip.measureIds],
      ...(shapeId && { shapeId }),
    };
  }

  /** The date of the trip that it replaces, unless it now leaves before that day begins. */
  private serviceDateOf({ start }: BusTrip, feed: string, scheduled?: ServiceDate): ServiceDate {
    const zone = this.timetable.feeds.find(({ name }) => name === feed)!.timeZone;
    const date = scheduled ?? localDate(start, zone);
    const key = `${date} ${zone}`;
    if (!this.origins.has(key)) this.origins.set(key, serviceDayOrigin(date, zone));
    return start < this.origins.get(key)! ? addDays(date, -1) : date;
  }
}
