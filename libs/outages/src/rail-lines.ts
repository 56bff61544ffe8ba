import type { Route, Timetable } from '#schedule';
import { idsOf } from './stations.js';
import { trackOf } from './track.js';

export interface RailStation {
  /** The id to name it by in a closure. */
  readonly id: string;
  /** Every id that `closedStations` holds for it: several in a feed with a stop for each direction and no parent station. */
  readonly ids: readonly string[];
  readonly name: string;
  /** The `id` of each station that track joins to this one. */
  readonly neighbours: readonly string[];
  readonly lat: number;
  readonly lon: number;
}

export interface RailLine {
  readonly route: Route;
  /** In order along the longest course, then along each branch. */
  readonly stations: readonly RailStation[];
}

/** The rail routes that have trips. */
export function railRoutes(timetable: Timetable): Route[] {
  return timetable.routes.filter((route) => route.mode === 'rail' && timetable.patternsOf(route.index).length > 0);
}

export function railLines(timetable: Timetable): RailLine[] {
  return railRoutes(timetable).map((route) => {
    const track = trackOf(timetable, [route]);
    const stations = track.stations.map((station) => {
      const { id, lat, lon } = station.stops[0];
      const neighbours = track.neighboursOf(station).map((next) => next.stops[0].id);
      return { id, ids: idsOf([station]), name: station.name, neighbours, lat, lon };
    });
    return { route, stations };
  });
}
