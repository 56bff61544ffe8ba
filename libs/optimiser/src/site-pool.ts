import { MOST_SITES, type Endpoint } from '#accessibility';
import { firstStop, lastStop, operatorOf, type Course } from '#blocking';
import { entryOf } from '#collections';
import { metresBetween, PointIndex, type Point } from '#geo';
import { SAME_PLACE_METRES } from '#running-times';
import type { Route, RouteIndex, StopIndex } from '#schedule';
import { capacityOf, isNamed } from '#settings';
import { OFFERS, SITES } from './parameters.js';
import type { Problem } from './problem.js';
import type { Itinerary, Site, Sites, Terminal } from './sites.js';
import { metresOf, type ReachLoss } from './survey/reach-loss.js';
import { isDuring } from './survey/scale.js';

export interface LineEnd extends Point {
  readonly route: RouteIndex;
  readonly terminal: Terminal;
}

function ranked<T>(items: Iterable<T>, valueOf: (item: T) => number): T[] {
  return [...items]
    .map((item) => ({ item, value: valueOf(item) }))
    .filter(({ value }) => value > 0)
    .sort((a, b) => b.value - a.value)
    .map(({ item }) => item);
}

/** The places at which buses turn during the outage, with how often they do. */
function lineEndsOf({ buses, scheduler, settings }: Problem): (LineEnd & { turns: number })[] {
  const { stops, routes } = scheduler.times.timetable;
  const ends = new Map<string, LineEnd & { turns: number }>();
  for (const { trips } of buses.flatMap(({ spells }) => spells)) {
    trips.slice(1).forEach((next, i) => {
      const [{ route }, arrival, departure] = [next.pattern, lastStop(trips[i]), firstStop(next)];
      const isTurn = trips[i].pattern.route === route && metresBetween(stops[arrival], stops[departure]) <= SAME_PLACE_METRES;
      if (!isTurn || !isDuring(scheduler.spans, next.start) || !stops[arrival].boardable || !stops[departure].boardable) return;
      const { lat, lon } = stops[arrival];
      entryOf(ends, `${route} ${arrival} ${departure}`, () => ({ lat, lon, route, terminal: { arrival, departure }, turns: 0 }))
        .turns++;
    });
  }
  return [...ends.values()].filter(({ route }) => !settings.limits.protectedRoutes.some((name) => isNamed(routes[route], name)));
}

/** For each bus line that the outage overfills, the fullest first: a few calls along the stretch on which it is full. */
function fullStretchesOf({ disruptedRuns, riders, settings, scheduler }: Problem): { route: Route; stops: StopIndex[] }[] {
  const { routes } = scheduler.times.timetable;
  const lines = new Map<Route, { hops: number; stops: StopIndex[] }>();
  disruptedRuns.forEach(({ pattern }, position) => {
    const route = routes[pattern.route];
    if (route.mode !== 'bus') return;
    const full = OFFERS.fullShare * capacityOf(settings, route);
    const loads = riders.loading.loadsOf(position);
    const [first, last] = [loads.findIndex((load) => load > full), loads.findLastIndex((load) => load > full)];
    if (first < 0) return;
    const line = entryOf(lines, route, () => ({ hops: 0, stops: [] as StopIndex[] }));
    line.hops += last - first + 1;
    if (last - first + 2 > line.stops.length) line.stops = pattern.stops.slice(first, last + 2);
  });
  return ranked(lines, ([, { hops }]) => hops)
    .slice(0, SITES.fullLines)
    .map(([route, { stops }]) => {
      const count = Math.min(stops.length, SITES.callsOnFullLine);
      return { route, stops: Array.from({ length: count }, (_, i) => stops[Math.round((i * (stops.length - 1)) / (count - 1))]) };
    });
}

/** Where the delayed riders start and end, by their delay. */
function riderPlacesOf({ riders: { parties, normalSeconds, loading } }: Problem): Point[] {
  const places = new Map<string, { point: Point; delay: number }>();
  parties.forEach(({ from, to, riders }, i) => {
    const delay = riders * (loading.seconds[i] - normalSeconds[i]);
    if (delay > 0)
      for (const point of [from, to]) entryOf(places, `${point.lat} ${point.lon}`, () => ({ point, delay: 0 })).delay += delay;
  });
  return ranked(places.values(), ({ delay }) => delay).map(({ point }) => point);
}

/** The sites and terminals that the search chooses among. */
export class SitePool {
  readonly all: Site[] = [];
  /** The same, as the survey takes them. */
  readonly endpoints: readonly Endpoint[];
  /** Along each corridor, once for each route that shuttles may carry. */
  readonly corridors: Itinerary[] = [];
  readonly fullLines: Itinerary[] = [];
  /** The most promising first. */
  readonly lineEnds: LineEnd[] = [];
  private readonly positions = new Map<StopIndex, number>();
  private readonly neighbours = new Map<Site, Site[]>();

  /** `shuttleRoutes` has one route for each operator. The stops of `kept` are sites whatever their promise. */
  constructor(
    problem: Problem,
    private readonly sites: Sites,
    loss: ReachLoss,
    options: { size: number; shuttleRoutes: readonly Route[]; kept: readonly Course[]; forRiders: boolean },
  ) {
    const { settings, tiles } = problem;
    const { timetable } = problem.scheduler.times;
    const { busStops } = sites;
    for (const { ways } of options.kept)
      for (const stop of ways.flatMap(({ stops }) => stops)) this.admit(sites.at(stop), SITES.sameSpotMetres);
    const along = (route: Route, some: readonly (Site | undefined)[]): Itinerary[] => {
      const distinct = [...new Set(some.flatMap((site) => (site && this.admit(site, SITES.sameSpotMetres)) ?? []))];
      return distinct.length > 0 ? [{ route: route.index, sites: distinct }] : [];
    };
    for (const route of options.shuttleRoutes) {
      for (const stations of problem.corridors)
        this.corridors.push(
          ...along(
            route,
            stations.map((station) => sites.atStation(station, route.feed)),
          ),
        );
    }
    for (const { route, stops } of options.forRiders ? fullStretchesOf(problem) : []) {
      this.fullLines.push(
        ...along(
          route,
          stops.filter((stop) => timetable.stops[stop].boardable).map((stop) => sites.at(stop)),
        ),
      );
    }

    const gap = new PointIndex([...new Set(problem.corridors.flat())]);
    const nearness = (point: Point): number => 1 / (1 + (gap.within(point, SITES.reachMetres)[0]?.metres ?? Infinity) / 1000);
    const railStops = new Set(
      problem.disruptedRuns
        .flatMap(({ pattern }) => (timetable.routes[pattern.route].mode === 'rail' ? pattern : []))
        .flatMap(({ stops }) => stops),
    );
    const meanOpportunities = tiles.reduce((sum, { opportunities }) => sum + opportunities, 0) / tiles.length;
    const nearGap = new Set(
      [...new Set(problem.corridors.flat())].flatMap((station) =>
        busStops.nearby.within(station, SITES.reachMetres).map(({ item }) => item),
      ),
    );
    const lineEnds = ranked(lineEndsOf(problem), (end) => Math.sqrt(end.turns) * nearness(end));
    const kinds: Point[][] = [
      ranked(
        [...railStops].map((stop) => timetable.stops[stop]),
        nearness,
      ),
      // A tile matters as the start of journeys by what it lost, and as their end by what it holds.
      ranked(
        tiles.keys(),
        (tile) =>
          loss.worth[tile] * (loss.normal[tile] - loss.disrupted[tile]) * (1 + tiles[tile].opportunities / meanOpportunities),
      ).map((tile) => tiles[tile]),
      ranked(nearGap, (stop) => stop.traffic * nearness(stop)),
      lineEnds,
      ...(options.forRiders ? [riderPlacesOf(problem)] : []),
    ];
    const feeds = [...new Set(options.shuttleRoutes.map(({ feed }) => feed))];
    const size = Math.min(MOST_SITES, Math.max(options.size, this.all.length + options.size / 2));
    const queues = kinds.map((points) => points.toReversed());
    // The kinds take turns, each until it has added one.
    while (this.all.length < size && queues.some(({ length }) => length > 0)) {
      for (const queue of queues) {
        for (const before = this.all.length; this.all.length === before && before < size && queue.length > 0;) {
          const point = queue.pop()!;
          const found = feeds.flatMap((feed) => sites.nearest(point, feed, 2 * settings.limits.stationWalkMetres) ?? []);
          for (const site of found.slice(0, size - before)) this.admit(site, SITES.spacingMetres);
        }
      }
    }
    const operators = new Set(options.shuttleRoutes.map(operatorOf));
    for (const end of lineEnds) {
      const position = this.all.findIndex((site) => metresBetween(site, end) <= SITES.sameSpotMetres);
      if (position < 0 || (settings.bus.shuttleRoute === undefined && !operators.has(operatorOf(timetable.routes[end.route]))))
        continue;
      for (const stop of [end.terminal.arrival, end.terminal.departure])
        if (!this.positions.has(stop)) this.positions.set(stop, position);
      this.lineEnds.push(end);
    }
    this.endpoints = this.all.map(({ lat, lon }) => ({ lat, lon, walkMetres: metresOf(settings.walking.transferMetres) }));
  }

  /** The position of the site at a stop, or -1. */
  readonly positionOf = (stop: StopIndex): number => this.positions.get(stop) ?? -1;

  /** The other sites of its feed, nearest first. */
  around(site: Site): readonly Site[] {
    return entryOf(this.neighbours, site, () =>
      this.all
        .filter((other) => other !== site && other.feed === site.feed)
        .sort((a, b) => metresBetween(site, a) - metresBetween(site, b)),
    );
  }

  /** Gives the site, or the one that is already there. */
  private admit(site: Site, spacingMetres: number): Site | undefined {
    let position = this.all.findIndex((other) => other.feed === site.feed && metresBetween(other, site) < spacingMetres);
    if (position < 0 && this.all.length >= MOST_SITES) return undefined;
    if (position < 0) position = this.all.push(site) - 1;
    if (metresBetween(this.all[position], site) <= SITES.sameSpotMetres) {
      for (const stop of site.stops) if (!this.positions.has(stop)) this.positions.set(stop, position);
    }
    return this.all[position];
  }
}
