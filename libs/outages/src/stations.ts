import { metresBetween } from '#geo';
import type { Pattern, Stop, StopIndex, Timetable } from '#schedule';

/** A place where a line calls. A feed with no parent stations has several GTFS stops for it, one for each direction. */
export interface Station {
  readonly name: string;
  /** The parent stations, or the stops that have none. */
  readonly stops: readonly Stop[];
}

const NAMESAKE_METRES = 400;
const OPPOSITE_PLATFORM_METRES = 80;

/** A name without its accents, letter case and punctuation. */
export function plainName(name: string): string {
  return name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

export function idsOf(stations: Iterable<Station>): string[] {
  return [...stations].flatMap((station) => station.stops.map((stop) => stop.id));
}

export function metresApart(a: Station, b: Station): number {
  return metresBetween(a.stops[0], b.stops[0]);
}

/** The station of every stop that the patterns call at, by the index of its parent station, or its own where it has none. */
export function groupStations(timetable: Timetable, patterns: readonly Pattern[]): Map<StopIndex, Station> {
  const calls = new Map<StopIndex, Set<Pattern>>();
  const parents = new Set<StopIndex>();
  for (const pattern of patterns) {
    for (const stop of pattern.stops) {
      const { station } = timetable.stops[stop];
      if (station !== stop) parents.add(station);
      calls.set(station, (calls.get(station) ?? new Set<Pattern>()).add(pattern));
    }
  }
  const names = new Map([...calls.keys()].map((index) => [index, plainName(timetable.stops[index].name)]));
  const shareTrain = (a: Stop, b: Stop): boolean => [...calls.get(a.index)!].some((pattern) => calls.get(b.index)!.has(pattern));
  const areOnePlace = (a: Stop, b: Stop): boolean => {
    if (parents.has(a.index) && parents.has(b.index)) return false;
    if (names.get(a.index) === names.get(b.index)) return metresBetween(a, b) <= NAMESAKE_METRES;
    return metresBetween(a, b) <= OPPOSITE_PLATFORM_METRES && !shareTrain(a, b);
  };

  const groups: { name: string; stops: Stop[] }[] = [];
  const stations = new Map<StopIndex, Station>();
  for (const index of calls.keys()) {
    const stop = timetable.stops[index];
    let group = groups.find(({ stops }) => areOnePlace(stops[0], stop));
    if (!group) groups.push((group = { name: stop.name, stops: [] }));
    group.stops.push(stop);
    stations.set(index, group);
  }
  return stations;
}
