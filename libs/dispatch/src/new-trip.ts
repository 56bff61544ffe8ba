import type { Call, NewTrip } from '#events';
import { localDate, addDays, serviceDayOrigin, type ServiceDate } from '#time';
import { digest } from '#values';
import { firstStop, lastStop } from './course.js';
import type { Driving } from './driving.js';
import type { Working } from './working.js';

/** A stop that comes twice in a row is called at once. */
function callsOf(driving: Driving, { pattern, timing, start }: Working): Call[] {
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
      stopId: driving.timetable.stops[stop].id,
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

  constructor(private readonly driving: Driving) {}

  of(working: Working, shapeId: string | undefined): NewTrip {
    const trip = working.published ?? this.write(working, shapeId);
    this.ids.add(trip.id);
    return trip;
  }

  private write(working: Working, shapeId: string | undefined): NewTrip {
    const { timetable } = this.driving;
    const route = timetable.routes[working.pattern.route];
    const model = working.scheduled ?? working.copyOf;
    const serviceDate = this.serviceDateOf(working, route.feed, model?.serviceDate);
    const calls = callsOf(this.driving, working);
    const endsAsScheduled = model && lastStop(model) === lastStop(working) && model.trip.headsign;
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
      headsign: endsAsScheduled || timetable.stops[lastStop(working)].name || timetable.stops[firstStop(working)].name,
      calls,
      measureIds: [...working.additionIds],
      ...(shapeId && { shapeId }),
    };
  }

  /** The date of the trip that it replaces, unless it now leaves before that day begins. */
  private serviceDateOf({ start }: Working, feed: string, scheduled?: ServiceDate): ServiceDate {
    const zone = this.driving.timetable.feeds.find(({ name }) => name === feed)!.timeZone;
    const date = scheduled ?? localDate(start, zone);
    const key = `${date} ${zone}`;
    if (!this.origins.has(key)) this.origins.set(key, serviceDayOrigin(date, zone));
    return start < this.origins.get(key)! ? addDays(date, -1) : date;
  }
}
