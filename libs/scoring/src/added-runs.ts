import { entryOf } from '#collections';
import { InputError } from '#files';
import { PointIndex, type Point } from '#geo';
import { servedStops, type Pattern, type RouteIndex, type Stop, type StopIndex, type Timetable } from '#schedule';
import type { Context } from './model.js';

/** Riders are routed between the stops that the timetable serves. A new stop counts as the nearest of them within this distance. */
export const SAME_STOP_METRES = 300;

export interface AddedCall {
  readonly stop: StopIndex;
  readonly canBoard?: boolean;
  readonly canAlight?: boolean;
}

/** Fits trips from outside the timetable to its stops and routes. */
export class AddedRuns {
  private readonly served: PointIndex<Stop>;
  private readonly patterns = new Map<string, Pattern>();

  constructor(timetable: Timetable) {
    this.served = new PointIndex(servedStops(timetable));
  }

  stopAt(point: Point): StopIndex | undefined {
    const near = this.served.within(point, SAME_STOP_METRES).map(({ item }) => item);
    return (near.find((stop) => stop === point) ?? near.at(0))?.index;
  }

  /** The same object for the same calls. */
  patternOf(route: RouteIndex, calls: readonly AddedCall[]): Pattern {
    const pattern = {
      route,
      stops: calls.map(({ stop }) => stop),
      canBoard: calls.map(({ canBoard = true }) => canBoard),
      canAlight: calls.map(({ canAlight = true }) => canAlight),
    };
    return entryOf(this.patterns, JSON.stringify(pattern), () => pattern);
  }
}

export function busRouteOf({ busRoute }: Context, file: string): RouteIndex {
  if (!busRoute)
    throw new InputError(`${file} adds buses, but the timetable has no bus route. Add the bus feed with another --gtfs.`);
  return busRoute.index;
}
