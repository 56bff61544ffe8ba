import { groupsOf } from '#collections';
import type { Outage } from '#events';
import { lineKey, type Pattern, type Route, type StopIndex, type Timetable } from '#schedule';
import type { TimeWindow } from '#time';
import { railRoutes } from './rail-lines.js';
import { findWays, linksAlong, type Link } from './section.js';
import type { Station } from './stations.js';
import { lineTitle, listOf, partTitle } from './titles.js';
import { trackOf, type Track } from './track.js';

const MOST_DESCRIBED = 3;

type Scope = Pick<Outage, 'feed' | 'routeIds' | 'extent' | 'closedStations' | 'cuts' | 'directionId' | 'trips'>;

/** What an outage closes, laid on the track of its own routes. */
class ClosedTrack {
  readonly routes: readonly Route[];
  readonly track: Track;
  readonly stations: readonly Station[];
  readonly cuts: readonly Link[];
  private readonly platforms: ReadonlySet<StopIndex>;
  private readonly byWhole: ReadonlyMap<Station, Station>;

  constructor(
    private readonly timetable: Timetable,
    private readonly outage: Scope,
  ) {
    this.routes = outage.routeIds.flatMap((id) => timetable.findRoute(outage.feed, id) ?? []);
    const track = (this.track = trackOf(timetable, this.routes));
    const stationsOf = (ids: readonly string[]): Station[] => ids.flatMap((id) => track.findStationById(id) ?? []);
    this.stations = [...new Set(stationsOf(outage.closedStations))];
    this.cuts = linksAlong(outage.extent === 'line' ? track.courses : outage.cuts.map(stationsOf));
    this.platforms = new Set(this.routes.flatMap(({ index }) => timetable.patternsOf(index).flatMap(({ stops }) => stops)));
    this.byWhole = new Map(track.stations.map((station) => [timetable.stationOf(station.stops[0].index), station]));
  }

  /** The pattern's calls as stations of this track; undefined for those off it. */
  callsOf(pattern: Pattern): (Station | undefined)[] {
    return pattern.stops.map((stop) => this.byWhole.get(this.timetable.stationOf(stop)));
  }

  /** Whether a train of the pattern would cross a cut on its way from this call to the next, if it used this track. */
  cutsHop(calls: readonly (Station | undefined)[], call: number): boolean {
    const [from, to] = [calls[call], calls[call + 1]];
    const isCut = ([a, b]: Link): boolean => this.cuts.some((cut) => cut.includes(a) && cut.includes(b));
    return from !== undefined && to !== undefined && linksAlong(findWays(this.track, from, to).slice(0, 1)).some(isCut);
  }

  /** Two lines may join the same stations by tracks of their own. Shared platforms, or much of the way in common, speak against that. */
  mayCarry(route: Route, pattern: Pattern, call: number): boolean {
    if (pattern.stops.slice(call, call + 2).every((stop) => this.platforms.has(stop))) return true;
    const inCommon = this.callsOf(pattern).filter(Boolean).length;
    return (
      this.routes.some(({ type }) => type === route.type) &&
      2 * inCommon >= Math.min(pattern.stops.length, this.track.stations.length)
    );
  }

  /** Whether no train of its routes gets through. */
  get isOutright(): boolean {
    return this.outage.trips === undefined && ['line', 'segment'].includes(this.outage.extent);
  }
}

/** Whether other routes with the same name still serve what is closed, so that the line as riders know it is not. */
export function leavesLineRunning(timetable: Timetable, outage: Scope): boolean {
  const closed = new ClosedTrack(timetable, outage);
  const lines = closed.routes.map(lineKey);
  const others = railRoutes(timetable).filter((route) => lines.includes(lineKey(route)) && !closed.routes.includes(route));
  const serves = (pattern: Pattern): boolean => {
    const calls = closed.callsOf(pattern);
    return (
      outage.extent === 'line' ||
      calls.some((station, call) => (station && closed.stations.includes(station)) || closed.cutsHop(calls, call))
    );
  };
  return others.some((route) => timetable.patternsOf(route.index).some(serves));
}

function sharedTrack(timetable: Timetable, closed: ClosedTrack, all: readonly ClosedTrack[], window?: TimeWindow): string[] {
  const others = railRoutes(timetable).filter((route) => !closed.routes.includes(route));
  const crossings = others.flatMap((route) =>
    timetable.patternsOf(route.index).flatMap((pattern) => {
      const calls = closed.callsOf(pattern);
      const isStopped = (call: number): boolean =>
        all.some((other) => other.routes.includes(route) && other.cutsHop(other.callsOf(pattern), call));
      const hops = [...calls.keys()].filter(
        (call) => closed.cutsHop(calls, call) && closed.mayCarry(route, pattern, call) && !isStopped(call),
      );
      return hops.length > 0 ? [{ route, pattern, hops: hops.length, from: calls[hops[0]]!, to: calls[hops.at(-1)! + 1]! }] : [];
    }),
  );
  const running =
    window && new Set(timetable.runsDuring(window, new Set(crossings.map(({ route }) => route.index))).map((run) => run.pattern));
  const found = crossings.filter(({ pattern }) => running?.has(pattern) ?? true).sort((a, b) => b.hops - a.hops);
  const lines = groupsOf(found, ({ route }) => lineKey(route));
  const sentences = lines.slice(0, MOST_DESCRIBED).map((ofLine) => {
    const [{ from, to }] = ofLine;
    const title = partTitle(timetable, [...new Set(ofLine.map(({ route }) => route))]);
    return `${title} also runs between ${from.name} and ${to.name}, and is left running. If it uses the closed track, close it too.`;
  });
  const rest = lines.slice(MOST_DESCRIBED).map(([{ route }]) => route.name);
  return rest.length > 0
    ? [...sentences, `Also left running on parts of ${lineTitle(closed.routes)}: ${listOf(rest, Infinity)}.`]
    : sentences;
}

/** Where the directions use different streets, a closure may take in one alone. */
function oneWayOnly({ track, cuts, stations, routes }: ClosedTrack): string[] {
  const isTwoWay = ([a, b]: Link): boolean => track.leads(a, b) && track.leads(b, a);
  const isServedOneWay = (station: Station): boolean => track.neighboursOf(station).every((next) => !isTwoWay([station, next]));
  const onOneCourse = stations.every((station) => isServedOneWay(station) && track.neighboursOf(station).length === 2);
  if (stations.length === 0 || !onOneCourse || cuts.length !== stations.length + 1 || !linksAlong(track.courses).some(isTwoWay))
    return [];
  const names = listOf(stations.map(({ name }) => name));
  return [
    `${lineTitle(routes)} calls at ${names} in one direction only, and the other is left running. To cut both, name stations that both serve.`,
  ];
}

/**
 * One sentence for each service that may use closed track and that no outage stops. GTFS does not show track, so that is for
 * an operator to judge. With a window, only trains that run in it count.
 */
export function leftRunning(timetable: Timetable, outages: readonly Scope[], window?: TimeWindow): string[] {
  const all = outages.map((outage) => new ClosedTrack(timetable, outage)).filter(({ isOutright }) => isOutright);
  return [...new Set(all.flatMap((closed) => [...sharedTrack(timetable, closed, all, window), ...oneWayOnly(closed)]))];
}
