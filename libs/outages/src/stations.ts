import { groupsOf } from '#collections';
import { stationFrom, type Pattern, type Station, type StopIndex, type Timetable } from '#schedule';

export { plainName, type Station } from '#schedule';

export function idsOf(stations: Iterable<Station>): string[] {
  return [...stations].flatMap((station) => station.stops.map((stop) => stop.id));
}

/**
 * The stations that the patterns call at, by `Stop.station`. Each holds only the stops that these patterns use, so that
 * closing a line at an interchange names no platform of another line.
 */
export function stationsCalledAt(timetable: Timetable, patterns: readonly Pattern[]): Map<StopIndex, Station> {
  const { stops } = timetable;
  const used = new Set(patterns.flatMap((pattern) => pattern.stops.map((stop) => stops[stops[stop].station])));
  const stations = groupsOf(used, ({ index }) => timetable.stationOf(index)).map(stationFrom);
  return new Map(stations.flatMap((station) => station.stops.map(({ index }) => [index, station] as const)));
}
