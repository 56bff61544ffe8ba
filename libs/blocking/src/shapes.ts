import polyline from '@mapbox/polyline';
import { digest } from '#digest';
import type { BusChanges } from '#events';
import type { Point } from '#geo';
import type { RunningTimes } from '#running-times';
import type { StopIndex } from '#schedule';
import type { RoadPath } from '#streets';
import type { BusTrip } from './model.js';

type Shape = BusChanges['shapes'][number];

export function encodePath(points: readonly Point[]): string {
  return polyline.encode(points.map(({ lat, lon }) => [lat, lon]));
}

/** The way by road through the stops. */
export function pathThrough(times: RunningTimes, stops: readonly StopIndex[]): RoadPath {
  const places = stops.map((stop) => times.timetable.stops[stop]);
  const legs = places.slice(1).map((to, i) => times.roads.path(places[i], to));
  return {
    metres: legs.reduce((sum, { metres }) => sum + metres, 0),
    points: legs.flatMap(({ points }, i) => points.slice(i ? 1 : 0)),
    streets: legs.flatMap(({ streets }) => streets).filter((street, i, all) => street !== all[i - 1]),
    onRoads: legs.every(({ onRoads }) => onRoads),
  };
}

/** Where the calls of the scheduled trip begin among those of the trip that extends it. */
function offsetOf(inner: readonly StopIndex[], outer: readonly StopIndex[]): number {
  return outer.findIndex((_, offset) => inner.every((stop, i) => outer[offset + i] === stop));
}

/** The shapes of one plan's new trips: the feed's own where it has one, and roads for the rest. */
export class Shapes {
  private readonly byCalls = new Map<string, Shape | undefined>();

  constructor(private readonly times: RunningTimes) {}

  get all(): Shape[] {
    return [...this.byCalls.values()].filter((shape) => shape !== undefined);
  }

  /** Undefined where none of the added way is on known roads. */
  idOf(trip: BusTrip): string | undefined {
    const key = trip.pattern.stops.join();
    if (!this.byCalls.has(key)) this.byCalls.set(key, this.draw(trip));
    return this.byCalls.get(key)?.id;
  }

  private draw(trip: BusTrip): Shape | undefined {
    const { stops } = trip.pattern;
    const model = trip.scheduled;
    const from = model ? offsetOf(model.pattern.stops, stops) : 0;
    const to = model ? from + model.pattern.stops.length - 1 : 0;
    const [before, after] = [stops.slice(0, from + 1), stops.slice(to)].map((part) => pathThrough(this.times, part));
    if (![before, after].some(({ points }, i) => points.length > (i ? stops.length - to : from + 1))) return undefined;
    const own =
      model?.trip.shapeId === undefined ? undefined : this.times.timetable.findShape(model.trip.feed, model.trip.shapeId);
    const trunk = own ?? pathThrough(this.times, stops.slice(from, to + 1)).points;
    const encoded = encodePath([...before.points, ...trunk, ...after.points]);
    return {
      id: `stopgap-${digest([encoded, stops.length], 10)}`,
      polyline: encoded,
      streets: [...before.streets, ...after.streets],
    };
  }
}
