import { groupBy, groupsOf } from '#collections';
import type { Outage } from '#events';
import type { Point } from '#geo';
import type { Network } from '#inputs';
import type { GapStation } from '#optimiser';
import type { RailChange } from '#outages';
import { assumedDemand } from '#paper';
import type { Stop, StopIndex } from '#schedule';

export interface NamedStation extends GapStation {
  /** The stop whose id names it: its parent station where it has one. */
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

/** The station of each call of the changed trains, with the paper's demand there. */
function stationsOf(
  network: Network,
  outages: readonly Outage[],
  calls: Iterable<StopIndex>,
  seed: number,
): Map<StopIndex, NamedStation> {
  const { timetable, demand } = network;
  const groups = [...groupBy(calls, (call) => timetable.stationOf(call))];
  const assumed = assumedDemand(groups.length, seed);
  return new Map(
    groups.flatMap(([{ name, lat, lon }, platforms], i) => {
      const stops = [...new Set(platforms.flatMap((call) => [call, timetable.stops[call].station]))];
      const closes = ({ feed, closedStations }: Outage): boolean =>
        stops.some((stop) => timetable.stops[stop].feed === feed && closedStations.includes(timetable.stops[stop].id));
      const outageIds = outages.filter(closes).map(({ id }) => id);
      const ridersPerHour = demand ? stops.reduce((sum, stop) => sum + (demand.get(stop) ?? 0), 0) : assumed[i];
      const place = timetable.stops[timetable.stops[platforms[0]].station];
      const station = { place, name, lat, lon, stops, closed: outageIds.length > 0, outageIds, ridersPerHour };
      return platforms.map((stop) => [stop, station] as const);
    }),
  );
}

export interface Gaps {
  readonly stations: readonly NamedStation[];
  readonly corridors: readonly (readonly NamedStation[])[];
  /** Closed stations beyond the study area. */
  readonly outside: readonly NamedStation[];
}

/** Where the trains are missing, within the study area. */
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
  const either = (course: readonly NamedStation[]): string =>
    course
      .map(({ place }) => place.index)
      .sort((a, b) => a - b)
      .join();
  const distinct = groupsOf(courses, either)
    .sort((a, b) => b.length * b[0].length - a.length * a[0].length)
    .map(([stations]) => stations);
  const holds = (outer: NamedStation[], inner: NamedStation[]): boolean =>
    outer !== inner && inner.every((station) => outer.includes(station));
  return {
    stations: [...new Set(distinct.flat())].filter(({ closed }) => closed),
    corridors: distinct.filter((corridor) => !distinct.some((other) => holds(other, corridor))),
    outside: [...new Set(stationAt.values())].filter((station) => station.closed && !inArea(station)),
  };
}
