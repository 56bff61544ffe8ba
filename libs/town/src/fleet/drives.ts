import polyline from '@mapbox/polyline';
import { entryOf } from '#collections';
import type { Block, BusChanges, NewTrip } from '#events';
import type { Point } from '#geo';
import type { ScheduledRun, Timetable } from '#schedule';
import { clockTime, type Seconds } from '#time';
import { hopsAlong, startOf, type Drive } from './drive.js';

/** Turns the trips of a timetable and of a plan into what buses drive. */
export class Drives {
  private readonly hops = new Map<ScheduledRun['pattern'], Point[][]>();

  constructor(private readonly timetable: Timetable) {}

  scheduled({ trip, pattern, timing, start, startTime, serviceDate }: ScheduledRun, delay: Seconds = 0): Drive {
    const { timetable } = this;
    const stops = pattern.stops.map((stop) => timetable.stops[stop]);
    const routeId = timetable.routes[pattern.route].id;
    return {
      trip: { tripId: trip.id, routeId, startDate: serviceDate, startTime: trip.frequency && clockTime(startTime) },
      calls: stops.map((stop, i) => ({
        stop,
        arrival: start + delay + timing.arrivals[i],
        departure: start + delay + timing.departures[i],
      })),
      hops: entryOf(this.hops, pattern, () => hopsAlong(stops, timetable.findShape(trip.feed, trip.shapeId ?? ''))),
    };
  }

  /** A block's whole day under its orders. `usual` is its day on the timetable, and empty for a spare. */
  ordered(block: Block, usual: readonly ScheduledRun[], buses: BusChanges): Drive[] {
    const isOf = (run: ScheduledRun) => (ref: BusChanges['cancelled'][number]) =>
      ref.feed === run.trip.feed && ref.tripId === run.trip.id && ref.start === run.start;
    const kept = usual
      .filter((run) => !buses.cancelled.some(isOf(run)))
      .map((run) => this.scheduled(run, buses.retimed.filter(isOf(run)).at(0)?.delay));
    const added = buses.added
      .filter(({ id }) => block.duties.some(({ tripId }) => tripId === id))
      .map((trip): Drive => {
        // As on a real fleet, a bus names only the trips that its own system knows. A spare is signed on to ours by hand.
        const replaced = usual.find((run) => buses.cancelled.find(isOf(run))?.replacedBy === trip.id);
        const own = { tripId: trip.id, routeId: trip.routeId, startDate: trip.serviceDate, scheduleRelationship: 'NEW' } as const;
        return { ...this.added(trip, buses), trip: usual.length === 0 ? own : replaced && this.scheduled(replaced).trip };
      });
    return [...kept, ...added].sort((a, b) => startOf(a) - startOf(b));
  }

  private added({ feed, calls, shapeId }: NewTrip, { shapes }: BusChanges): Drive {
    const stops = calls.map(({ stopId }) => this.timetable.findStop(feed, stopId)!);
    const shape = polyline.decode(shapes.find(({ id }) => id === shapeId)?.polyline ?? '').map(([lat, lon]) => ({ lat, lon }));
    return {
      calls: calls.map(({ arrival, departure }, i) => ({ stop: stops[i], arrival, departure })),
      hops: hopsAlong(stops, shape),
    };
  }
}
