import { entryOf } from '#collections';
import type { Outage } from '#events';
import type { RailLine } from '#outages';
import type { Route, Station, Timetable } from '#schedule';

/** A closed station, or one at which trains now end. */
export interface Stranding {
  readonly station: Station;
  /** The lines that fail riders there. */
  readonly routes: Route[];
  /** The stations of those lines that no train now reaches from it, in the order of the line. */
  readonly wanted: Set<Station>;
  /** No train of any line calls. */
  hasNoTrain: boolean;
}

/** A line as the outages leave it. */
class OpenTrack {
  readonly stations: readonly Station[];
  readonly closed = new Set<Station>();
  readonly cuts: (readonly Station[])[] = [];
  private readonly neighbours = new Map<Station, Station[]>();
  /** Closed stations that trains do not pass through. */
  private readonly blocked = new Set<Station>();

  constructor(
    timetable: Timetable,
    readonly line: RailLine,
    outages: readonly Outage[],
  ) {
    const { feed, id } = line.route;
    const stationsOf = (ids: readonly string[]): Station[] =>
      ids.flatMap((each) => timetable.findStop(feed, each) ?? []).map(({ index }) => timetable.stationOf(index));
    this.stations = stationsOf(line.stations.map((station) => station.id));
    for (const [position, { neighbours }] of line.stations.entries())
      this.neighbours.set(this.stations[position], stationsOf(neighbours));
    for (const outage of outages.filter((each) => each.feed === feed && each.routeIds.includes(id))) {
      for (const station of outage.extent === 'line' ? this.stations : stationsOf(outage.closedStations)) {
        this.closed.add(station);
        if (outage.extent !== 'stations') this.blocked.add(station);
      }
      this.cuts.push(...outage.cuts.map(stationsOf));
    }
  }

  /** Where its trains take a rider from this station. */
  reach(from: Station): Station[] {
    if (!this.neighbours.has(from) || this.closed.has(from)) return [];
    const found = new Set([from]);
    const isOpen = (a: Station, b: Station): boolean =>
      !this.blocked.has(b) && !this.cuts.some((cut) => cut.includes(a) && cut.includes(b));
    for (const station of found)
      for (const next of this.neighbours.get(station) ?? []) if (isOpen(station, next)) found.add(next);
    return [...found].filter((station) => !this.closed.has(station));
  }
}

/** Where the outages, which all hold at once, leave riders standing; and the lines that are still open at each station. */
export function strandings(
  timetable: Timetable,
  lines: readonly RailLine[],
  outages: readonly Outage[],
): { stranded: Stranding[]; open: Map<Station, Route[]> } {
  const tracks = lines.map((line) => new OpenTrack(timetable, line, outages));
  const byStation = new Map<Station, Stranding>();
  for (const { line, stations, closed, cuts } of tracks) {
    for (const station of stations.filter((each) => closed.has(each) || cuts.some((cut) => cut.includes(each)))) {
      const { routes, wanted } = entryOf(byStation, station, () => ({
        station,
        routes: [],
        wanted: new Set<Station>(),
        hasNoTrain: true,
      }));
      routes.push(line.route);
      for (const other of stations) if (other !== station) wanted.add(other);
    }
  }
  for (const stranding of byStation.values()) {
    const reached = tracks.flatMap((track) => track.reach(stranding.station)).filter((other) => other !== stranding.station);
    for (const station of reached) stranding.wanted.delete(station);
    stranding.hasNoTrain = reached.length === 0;
  }
  const open = new Map<Station, Route[]>();
  for (const { line, stations, closed } of tracks)
    for (const station of stations) if (!closed.has(station)) entryOf(open, station, () => []).push(line.route);
  return { stranded: [...byStation.values()], open };
}
