import { linesOf, frequenciesOf, type PatternFrequency } from '#accessibility';
import { courseOf, durationOf, type Course, type Measure, type Offer, type Spell } from '#blocking';
import { groupsOf } from '#collections';
import { metresBetween } from '#geo';
import { allocateBuses, clusterPoints, openPaths, type Candidate } from '#paper';
import { SAME_PLACE_METRES } from '#running-times';
import type { Pattern, Route } from '#schedule';
import { isNamed } from '#settings';
import { HOUR, type Seconds, type TimeWindow } from '#time';
import type { Solution } from '../evaluator.js';
import type { Model } from '../model.js';
import type { GapStation } from '../problem.js';
import type { Site } from '../sites.js';
import { isDuring } from '../survey/scale.js';

/** The paper's lines run to and fro at a headway, so a line that comes less often than this is none of them. */
const FEWEST_TRIPS_PER_HOUR = 2;

/** A line's busiest trips that end at a terminal, and those that start there. */
interface End {
  readonly arriving: Pattern;
  readonly leaving: Pattern;
  readonly perHour: number;
}

interface Line {
  readonly route: Route;
  readonly patterns: readonly PatternFrequency[];
  readonly ends: readonly End[];
  readonly buses: number;
  /** Table 3: the fleet is the cycle time over the headway. */
  readonly cycle: Seconds;
}

interface Path extends Candidate {
  readonly terminal: End;
  readonly sites: readonly Site[];
}

const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0) / (values.length || 1);
const sumOf = (patterns: readonly PatternFrequency[], value: (one: PatternFrequency) => number): number =>
  patterns.reduce((sum, one) => sum + value(one), 0);
const lastOf = ({ stops }: Pattern): number => stops[stops.length - 1];

function busLinesOf({ problem }: Model, patterns: readonly PatternFrequency[], feed: string): Line[] {
  const { routes, stops } = problem.scheduler.times.timetable;
  const meet = (a: number, b: number): boolean => metresBetween(stops[a], stops[b]) <= 2 * SAME_PLACE_METRES;
  return groupsOf(patterns, ({ pattern }) => pattern.route).flatMap((own): Line[] => {
    const route = routes[own[0].pattern.route];
    const isOpen = !problem.limits.protectedRoutes.some((name) => isNamed(route, name));
    if (route.mode !== 'bus' || route.feed !== feed || !isOpen) return [];
    const busiest = own
      .filter(({ pattern }) => pattern.stops.every((stop) => stops[stop].boardable))
      .sort((a, b) => b.perHour - a.perHour);
    const ends: End[] = [];
    for (const { pattern: arriving } of busiest) {
      const leaving = busiest.find(({ pattern }) => meet(pattern.stops[0], lastOf(arriving)))?.pattern;
      const perHour = sumOf(own, (one) => (meet(lastOf(one.pattern), lastOf(arriving)) ? one.perHour : 0));
      const isNew = !ends.some((end) => meet(lastOf(end.arriving), lastOf(arriving)));
      if (leaving && isNew && perHour >= FEWEST_TRIPS_PER_HOUR) ends.push({ arriving, leaving, perHour });
    }
    const buses = Math.max(1, Math.round(sumOf(own, (one) => (one.perHour * durationOf(one)) / HOUR)));
    return ends.length === 0
      ? []
      : [{ route, patterns: own, ends: ends.slice(0, 2), buses, cycle: (buses * HOUR) / ends[0].perHour }];
  });
}

/** Stage 1 (Eq. 8-14): the shortest open path from each terminal through each cluster. */
function pathsOf({ problem }: Model, lines: readonly Line[], clusters: readonly Site[][], time: number): Path[] {
  const { times } = problem.scheduler;
  const ends = lines.flatMap(({ ends: own, cycle }, line) => own.map((terminal, end) => ({ terminal, end, line, cycle })));
  const terminals = ends.map(({ terminal }) => times.timetable.stops[lastOf(terminal.arriving)]);
  // The roads from a terminal serve every cluster, so they are searched once.
  const all = clusters.flat();
  const fromTerminals = times.roads.distances(terminals, all);
  return clusters.flatMap((nodes, cluster) => {
    const paths = openPaths(times.roads.distances(nodes, nodes));
    const first = all.indexOf(nodes[0]);
    return ends.map(({ terminal, end, line, cycle }, i): Path => {
      const { order, metres } = paths.from(fromTerminals[i].subarray(first, first + nodes.length));
      const cycleSeconds = cycle + 2 * (metres * times.meanPace(time) + nodes.length * times.bus.dwellSeconds);
      return {
        line,
        end: end ? 1 : 0,
        cluster,
        kilometres: metres / 1000,
        cycleSeconds,
        terminal,
        sites: order.map((node) => nodes[node]),
      };
    });
  });
}

function courseAlong(
  { sites }: Model,
  { route }: Line,
  { terminal: { arriving, leaving }, sites: nodes }: Path,
): Course | undefined {
  const terminal = { arrival: lastOf(arriving), departure: leaving.stops[0] };
  const onward = nodes.filter(({ stops }) => !stops.includes(terminal.arrival) && !stops.includes(terminal.departure));
  if (onward.length === 0) return undefined;
  const [out, back] = sites.courseOf({ route: route.index, terminal, sites: onward }).ways;
  return {
    ...courseOf('extension', route.index, [...arriving.stops, ...out.stops.slice(1)], [...back.stops, ...leaving.stops.slice(1)]),
    trunkCalls: [arriving.stops.length, leaving.stops.length],
  };
}

/** The offer of every trip that a spell makes on the line during the outage, until it goes on to another. */
function findOffer({ problem }: Model, spell: Spell, { route }: Line): Offer | undefined {
  const isOwn = ({ pattern, start }: Spell['trips'][number]): boolean =>
    pattern.route === route.index && isDuring(problem.scheduler.spans, start);
  const first = spell.trips.findIndex(isOwn);
  const next = spell.trips.findIndex((run, i) => i > first && !isOwn(run));
  return first < 0 ? undefined : { spell, first, next: next < 0 ? spell.trips.length : next };
}

/** Algorithm 1 of Guo, Araldo and El Yacoubi (2025), on the headways of the `peak`. */
export async function paperSolution(model: Model, spells: readonly Spell[], peak: TimeWindow): Promise<Solution> {
  const { settings, stations, engine, disruptedRuns, scheduler, limits } = model.problem;
  const feed = model.shuttleRoutes[0]?.feed;
  const nodes = new Map<GapStation, Site>();
  for (const station of feed === undefined ? [] : stations) {
    const node = model.sites.forStation(station, feed, limits.stationWalkMetres);
    if (node) nodes.set(station, node);
  }
  const distinct = [...new Set(nodes.values())];
  const patterns = frequenciesOf(disruptedRuns, peak);
  const lines = busLinesOf(model, patterns, feed);
  if (distinct.length === 0 || lines.length === 0) return [];

  const clusters = clusterPoints(distinct, settings.paper.clusterMetres).map((members) => members.map((i) => distinct[i]));
  const stopsOf = (line: Line): number[] => [...new Set(line.patterns.flatMap(({ pattern }) => pattern.stops))];
  const stops = [...new Set([...lines.flatMap(stopsOf), ...distinct.map((node) => node.stops[0])])];
  const scenario = engine.scenario(linesOf(patterns));
  const values = scenario.fromStops(stops);
  scenario.release();
  const reach = new Map(stops.map((stop, i) => [stop, values[i]]));
  const allocation = await allocateBuses({
    // Eq. 21 and Eq. 23
    lines: lines.map((line) => ({ buses: line.buses, accessibility: mean(stopsOf(line).map((stop) => reach.get(stop)!)) })),
    clusters: clusters.map((members) => ({
      accessibility: mean(members.map((node) => reach.get(node.stops[0])!)),
      ridersPerHour: [...nodes].reduce((sum, [station, node]) => sum + (members.includes(node) ? station.ridersPerHour : 0), 0),
    })),
    candidates: pathsOf(model, lines, clusters, peak.from),
    extraBuses: limits.extraBuses,
    capacity: settings.bus.capacity,
    distanceWeight: settings.paper.distanceWeight,
  });

  // Each extension takes its share of the line's own blocks, spread over the headways, and spares for the rest.
  const spares = spells.filter(({ vehicle }) => vehicle.kind === 'spare');
  const free = new Set(spells);
  const toMove = lines.map(({ buses }, i) => buses - allocation.regularBuses[i]);
  const left = lines.map(({ buses }) => buses);
  return allocation.extensions.flatMap(({ candidate, buses }): Measure[] => {
    const [line, own] = [lines[candidate.line], Math.max(0, Math.min(buses, toMove[candidate.line]))];
    const course = courseAlong(model, line, candidate);
    if (!course) return [];
    const share = own / (left[candidate.line] || 1);
    toMove[candidate.line] -= own;
    left[candidate.line] -= own;
    const offers = [...free]
      .flatMap((spell) => findOffer(model, spell, line) ?? [])
      .sort((a, b) => a.spell.trips[a.first].start - b.spell.trips[b.first].start)
      .filter((_, i) => Math.floor((i + 1) * share + 0.5) > Math.floor(i * share + 0.5));
    for (const { spell } of offers) free.delete(spell);
    const orders = scheduler.ordersOf(course, [
      ...offers,
      ...spares.splice(0, buses - own).map((spell) => ({ spell, first: 0, next: 0 })),
    ]);
    return orders.length > 0 ? [{ course, orders }] : [];
  });
}
