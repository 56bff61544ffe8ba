import { groupBy } from '#dispatch';
import type { Outage } from '#events';
import { metresBetween, type Point } from '#geo';
import type { Network } from '#network';
import { railLines, type RailChange, type RailStation } from '#outages';
import { assumedDemand } from '#paper';
import type { Corridor, Station } from '#redesign';
import type { RouteIndex, Stop, StopIndex, Timetable } from '#schedule';

/** Stations of one name on two lines, this close together, are one interchange. */
const INTERCHANGE_METRES = 300;

export interface GapStation extends Station {
  /** The stop that names it: its parent station where it has one. */
  readonly place: Stop;
  readonly outageIds: readonly string[];
}

/** A stretch of a train's calls that is missing, with the open call on either side. */
interface Gap {
  readonly route: RouteIndex;
  readonly calls: readonly StopIndex[];
}

function gapsOf({ run, parts }: RailChange): Gap[] {
  const { route, stops } = run.pattern;
  const edges = parts.flatMap((part, p) => part.map((call, i) => ({ call, cutBefore: p > 0 && i === 0 })));
  const gaps: Gap[] = [];
  let before = -1;
  for (const { call, cutBefore } of [...edges, { call: stops.length, cutBefore: false }]) {
    if (call > before + 1 || cutBefore) gaps.push({ route, calls: stops.slice(Math.max(0, before), call + 1) });
    before = call;
  }
  return gaps;
}

interface Group {
  readonly place: Stop;
  readonly members: Set<StopIndex>;
  /** The station that it is on each line. */
  readonly onLines: Map<RouteIndex, RailStation | undefined>;
}

/** The stations of each line, as outages name them, with those where lines meet made one. */
function grouped(timetable: Timetable, gaps: readonly Gap[]): Group[] {
  const lines = new Map(railLines(timetable).map(({ route, stations }) => [route.index, stations]));
  const groups: Group[] = [];
  for (const [route, ofLine] of groupBy(gaps, (gap) => gap.route)) {
    for (const call of new Set(ofLine.flatMap(({ calls }) => calls))) {
      const place = timetable.stops[timetable.stops[call].station];
      const station = lines.get(route)?.find(({ ids }) => ids.includes(place.id));
      const isNamesake = ({ place: other }: Group): boolean =>
        other.feed === place.feed && other.name === place.name && metresBetween(other, place) <= INTERCHANGE_METRES;
      const group =
        groups.find(({ members }) => members.has(place.index)) ??
        groups.find((other) =>
          station && other.onLines.has(route) ? other.onLines.get(route) === station : isNamesake(other),
        ) ??
        groups[groups.push({ place, members: new Set(), onLines: new Map() }) - 1];
      group.members.add(call).add(place.index);
      group.onLines.set(route, station);
    }
  }
  return groups;
}

/** The station of each stop in the gaps, with its demand. */
function stationsOf(
  network: Network,
  outages: readonly Outage[],
  gaps: readonly Gap[],
  seed: number,
): Map<StopIndex, GapStation> {
  const { stops } = network.timetable;
  const groups = grouped(network.timetable, gaps);
  const assumed = assumedDemand(groups.length, seed);
  return new Map(
    groups.flatMap(({ place, members }, i) => {
      const closes = (outage: Outage): boolean =>
        outage.feed === place.feed && [...members].some((member) => outage.closedStations.includes(stops[member].id));
      const outageIds = outages.filter(closes).map(({ id }) => id);
      const ridersPerHour = network.demand
        ? [...members].reduce((sum, member) => sum + (network.demand!.get(member) ?? 0), 0)
        : assumed[i];
      const station = {
        place,
        name: place.name,
        lat: place.lat,
        lon: place.lon,
        stops: [...members],
        closed: outageIds.length > 0,
        outageIds,
        ridersPerHour,
      };
      return station.stops.map((stop) => [stop, station] as const);
    }),
  );
}

export interface Gaps {
  readonly stations: readonly GapStation[];
  readonly corridors: readonly Corridor[];
  /** Closed stations beyond the study area. */
  readonly outside: readonly GapStation[];
}

/** Where the trains of the peak are missing, within the study area. */
export function gapsIn(
  network: Network,
  outages: readonly Outage[],
  changes: readonly RailChange[],
  inArea: (point: Point) => boolean,
  seed: number,
): Gaps {
  const gaps = changes.flatMap(gapsOf);
  const stationAt = stationsOf(network, outages, gaps, seed);
  const courses = gaps
    .map(({ calls }) => [...new Set(calls.map((call) => stationAt.get(call)!))].filter(inArea))
    .filter(({ length }) => length > 0);
  const either = (course: readonly GapStation[]): string =>
    course
      .map(({ place }) => place.index)
      .sort((a, b) => a - b)
      .join();
  const distinct = [...groupBy(courses, either).values()]
    .map((same) => ({ stations: same[0], trains: same.length }))
    .sort((a, b) => b.trains * b.stations.length - a.trains * a.stations.length);
  const holds = (outer: Corridor, inner: Corridor): boolean =>
    outer !== inner && inner.stations.every((s) => outer.stations.includes(s));
  return {
    stations: [...new Set(distinct.flatMap(({ stations }) => stations))].filter(({ closed }) => closed),
    corridors: distinct.filter((corridor) => !distinct.some((other) => holds(other, corridor))),
    outside: [...new Set(stationAt.values())].filter((station) => station.closed && !inArea(station)),
  };
}
