import type { Route, Timetable } from '#schedule';
import { idsOf, type Station } from './stations.js';
import { trackOf, type Track } from './track.js';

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

/** Stations that lie off the longest course of a line, in order. */
export interface RailBranch {
  /** The station at which it leaves the rest of the line, unless no track joins it. */
  readonly from?: string;
  /** Where it joins again. */
  readonly to?: string;
  readonly stations: readonly string[];
}

export interface RailLine {
  readonly route: Route;
  /** In order along the longest course, then along each branch. */
  readonly stations: readonly RailStation[];
  /** By the `id` of each station. */
  readonly branches: readonly RailBranch[];
}

/** The rail routes that have trips. */
export function railRoutes(timetable: Timetable): Route[] {
  return timetable.routes.filter((route) => route.mode === 'rail' && timetable.patternsOf(route.index).length > 0);
}

function branchesOf(track: Track): RailBranch[] {
  const [trunk, ...others] = track.courses.toSorted((a, b) => b.length - a.length);
  const listed = new Set(trunk);
  const idOf = (station?: Station): string | undefined => station?.stops[0].id;
  return others.flatMap((course) => {
    const branches: RailBranch[] = [];
    for (let first = 0; first < course.length; first++) {
      let end = first;
      while (end < course.length && !listed.has(course[end])) listed.add(course[end++]);
      if (end === first) continue;
      const stations = course.slice(first, end).map((station) => station.stops[0].id);
      const [before, after] = [idOf(course[first - 1]), idOf(course[end])];
      branches.push(
        before ? { from: before, to: after, stations } : { from: after, stations: after ? stations.reverse() : stations },
      );
      first = end;
    }
    return branches;
  });
}

export function railLines(timetable: Timetable): RailLine[] {
  return railRoutes(timetable).map((route) => {
    const track = trackOf(timetable, [route]);
    const stations = track.stations.map((station) => {
      const { id, lat, lon } = station.stops[0];
      const neighbours = track.neighboursOf(station).map((next) => next.stops[0].id);
      return { id, ids: idsOf([station]), name: station.name, neighbours, lat, lon };
    });
    return { route, stations, branches: branchesOf(track) };
  });
}
