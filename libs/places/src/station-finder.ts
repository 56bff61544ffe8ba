import { columnKey } from '#files';
import type { Stop, StopIndex, Timetable } from '#schedule';

/** The titles that a column of stops or stations goes by. */
export const STATION_COLUMNS = {
  id: ['stop_id', 'station_id', 'gtfs_stop_id', 'gtfs_id', 'parent_station'],
  name: ['station', 'stop_name', 'station_name', 'stop', 'name', 'gare', 'nom', 'haltestelle', 'estación', 'estação'],
};

/** A spreadsheet takes the id `0042` for a number and saves `42`, or `42.0`. */
const asNumber = (id: string): string => id.replace(/^0*(\d+)(?:\.0+)?$/, '$1');

/** Finds the stops that a person means by an id or a name. Where both a railway and a bus stop match, the railway is meant. */
export class StationFinder {
  private readonly byId = new Map<string, Stop[]>();
  private readonly byNumber = new Map<string, Stop[]>();
  private readonly byName = new Map<string, Stop[]>();
  private readonly byStationName = new Map<string, Stop[]>();
  private readonly railStations: ReadonlySet<StopIndex>;

  constructor(private readonly timetable: Timetable) {
    const { stops, routes } = timetable;
    const railPatterns = routes.filter(({ mode }) => mode === 'rail').flatMap(({ index }) => timetable.patternsOf(index));
    this.railStations = new Set(railPatterns.flatMap((pattern) => pattern.stops.map((stop) => stops[stop].station)));
    for (const stop of stops) {
      enter(this.byId, stop.id, stop);
      enter(this.byId, `${stop.feed}:${stop.id}`, stop);
      enter(this.byNumber, asNumber(stop.id), stop);
      enter(this.byName, columnKey(stop.name), stop);
    }
    // "Westgate" stands for "Westgate (EB)" and "Westgate (WB)".
    for (const index of this.railStations) {
      const { name } = timetable.stationOf(index);
      if (columnKey(name) !== columnKey(stops[index].name)) enter(this.byStationName, columnKey(name), stops[index]);
    }
  }

  /** By id, or else by name. */
  find(text: string): Stop[] {
    const stops = this.withId(text);
    return stops.length > 0 ? stops : this.named(text);
  }

  withId(id: string): Stop[] {
    return this.preferRail(this.byId.get(id) ?? this.byNumber.get(asNumber(id)));
  }

  named(name: string): Stop[] {
    return this.preferRail([this.byName, this.byStationName].flatMap((index) => index.get(columnKey(name)) ?? []));
  }

  areOneStation(stops: readonly Stop[]): boolean {
    return new Set(stops.map(({ index }) => this.timetable.stationOf(index))).size === 1;
  }

  private preferRail(stops: Stop[] = []): Stop[] {
    const rail = stops.filter(({ station }) => this.railStations.has(station));
    return rail.length > 0 ? rail : stops;
  }
}

function enter(index: Map<string, Stop[]>, key: string, stop: Stop): void {
  const known = index.get(key);
  if (known) known.push(stop);
  else if (key !== '') index.set(key, [stop]);
}
