import type { Route, RouteIndex, StopIndex, Timetable } from '#schedule';
import { digest } from '#values';

/** The stops of an added stretch in each direction. They differ where the feed has a stop on either side of the road. */
export interface Stretch {
  readonly out: readonly StopIndex[];
  readonly back: readonly StopIndex[];
}

/** Trips that end at `terminal` go on along `out`; trips that start there come from along `back` first. */
export interface Extension extends Stretch {
  readonly kind: 'extension';
  readonly route: RouteIndex;
  readonly terminal: StopIndex;
  /** The share of those trips that is extended. */
  readonly share: number;
}

/** Added trips, there and back. GTFS-Realtime cannot add a route, so they carry the id of an existing one. */
export interface Shuttle extends Stretch {
  readonly kind: 'shuttle';
  readonly route: RouteIndex;
  /** Where set, its trips carry this id instead, of the same operator. They keep the running times of `route`. */
  readonly signedAs?: RouteIndex;
  /** Departures in each direction in each hour of the peak. At other times it runs with the buses that are free. */
  readonly perHour: number;
}

export type Addition = Extension | Shuttle;

/** A plan as choices, before it is a timetable. */
export interface Design {
  /** The frequency of a line over its timetable's, for the lines where that is not 1. */
  readonly frequencies: ReadonlyMap<RouteIndex, number>;
  readonly additions: readonly Addition[];
}

export const NO_CHANGE: Design = { frequencies: new Map(), additions: [] };

export function changesNothing(design: Design): boolean {
  return design.frequencies.size === 0 && design.additions.length === 0;
}

/** The lines whose scheduled trips change. A shuttle changes none. */
export function touchedRoutes(design: Design): Set<RouteIndex> {
  const extended = design.additions.filter((addition) => addition.kind === 'extension').map(({ route }) => route);
  return new Set([...design.frequencies.keys(), ...extended]);
}

export function operatorOf(route: Route): string {
  return `${route.feed}:${route.agencyId}`;
}

/** Stays the same while the addition keeps its stops, however often it runs. */
export function additionId(timetable: Timetable, addition: Addition): string {
  const { feed, id } = timetable.routes[addition.route];
  const stops = [...(addition.kind === 'extension' ? [addition.terminal] : []), ...addition.out, ...addition.back];
  return `${addition.kind}-${digest([feed, id, stops.map((stop) => timetable.stops[stop].id)], 6)}`;
}
