import type { Outage } from '#events';
import { metresBetween, type Point } from '#geo';
import type { Network } from '#network';
import type { RailChange } from '#outages';
import { assumedDemand } from '#paper';
import type { Corridor, Station } from '#redesign';
import type { Stop, StopIndex } from '#schedule';
import { groupsOf } from '#values';

/** Stops of one name this close together are one station, in a feed that has no parent stations. */
const SAME_STATION_METRES = 300;
const SAME_SPOT_METRES = 60;

export interface GapStation extends Station {
  /** The stop that names it: its parent station where it has one. */
  readonly place: Stop;
  readonly outageIds: readonly string[];
}

/** The stretches of a train's calls that are missing, each with the open call on either side. */
function gapsOf({ run, parts }: RailChange): StopIndex[][] {
  const { stops } = run.pattern;
  const edges = parts.flatMap((part, p) => part.map((call, i) => ({ call, cutBefore: p > 0 && i === 0 })));
  const gaps: StopIndex[][] = [];
  let before = -1;
  for (const { call, cutBefore } of [...edges, { call: stops.length, cutBefore: false }]) {
    if (call > before + 1 || cutBefore) gaps.push(stops.slice(Math.max(0, before), call + 1));
    before = call;
  }
  return gaps;
}

/** Groups the stops of the changed trains into stations, with their demand. */
function stationsOf(
  network: Network,
  outages: readonly Outage[],
  calls: Iterable<StopIndex>,
  seed: number,
): Map<StopIndex, GapStation> {
  const { stops } = network.timetable;
  const groups: { place: Stop; members: Set<StopIndex> }[] = [];
  for (const call of calls) {
    const place = stops[stops[call].station];
    const same = ({ place: other }: (typeof groups)[number]): boolean =>
      other.feed === place.feed &&
      metresBetween(other, place) <= (other.name === place.name ? SAME_STATION_METRES : SAME_SPOT_METRES);
    const group = groups.find(same) ?? groups[groups.push({ place, members: new Set() }) - 1];
    group.members.add(call).add(place.index);
  }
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
  const stationAt = stationsOf(network, outages, new Set(gaps.flat()), seed);
  const courses = gaps
    .map((calls) => [...new Set(calls.map((call) => stationAt.get(call)!))].filter(inArea))
    .filter(({ length }) => length > 0);
  const either = (course: readonly GapStation[]): string =>
    course
      .map(({ place }) => place.index)
      .sort((a, b) => a - b)
      .join();
  const distinct = groupsOf(courses, either)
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
