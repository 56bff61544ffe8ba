import { firstStop, NO_CHANGE, type Design, type Extension } from '#dispatch';
import { allocateBuses, clusterPoints, openPaths, type Allocation, type Candidate } from '#paper';
import type { RouteIndex } from '#schedule';
import { HOUR, type Seconds } from '#time';
import { groupBy } from '#values';
import type { BusLine, Terminal } from '../bus-network.js';
import { busesOf, isFrequent, perHourOf } from '../bus-service.js';
import type { Problem, Station } from '../problem.js';
import { shuttleRouteOf } from '../shuttle-route.js';
import { Sites, type Site } from '../sites.js';

/** The paper's variables that a design does not show, for the checker. */
export interface PaperSolution {
  readonly design: Design;
  /** z: the consolidation node of each closed station. */
  readonly nodes: ReadonlyMap<Station, Site>;
  /** For each line that changes: N_l, x_l, and x for each of its extensions. */
  readonly fleets: readonly { route: RouteIndex; usual: number; regular: number; extended: ReadonlyMap<Extension, number> }[];
}

interface Line {
  readonly line: BusLine;
  readonly buses: number;
  /** Table 3: the fleet is the cycle time over the headway. */
  readonly cycle: Seconds;
}

interface Path extends Candidate {
  readonly terminal: Terminal;
  readonly sites: readonly Site[];
}

const mean = (values: ArrayLike<number>): number => Array.from(values).reduce((a, b) => a + b, 0) / (values.length || 1);

/** The paper's lines run to and fro at a headway, so a line with only a few trips a day is none of them. */
function linesOf(problem: Problem, feed: string): Line[] {
  return [...problem.buses.lines.values()]
    .filter(({ route, terminals }) => route.feed === feed && terminals[0]?.arriving.some(isFrequent))
    .map((line) => {
      const buses = Math.max(1, Math.round(busesOf(line.services)));
      return { line, buses, cycle: (buses * HOUR) / perHourOf(line.terminals[0].arriving) };
    });
}

/** Stage 1 (Eq. 8-14): the shortest open path from each terminal through each cluster. */
function pathsOf(problem: Problem, lines: readonly Line[], clusters: readonly Site[][]): Path[] {
  const { roads, rules } = problem.driving;
  const ends = lines.flatMap(({ line, cycle }, i) =>
    line.terminals.slice(0, 2).map((terminal, end) => ({ terminal, end, line: i, cycle })),
  );
  return clusters.flatMap((nodes, cluster) => {
    const paths = openPaths(roads.distances(nodes, nodes));
    const fromTerminals = roads.distances(
      ends.map(({ terminal }) => terminal),
      nodes,
    );
    return ends.map(({ terminal, end, line, cycle }, i): Path => {
      const { order, metres } = paths.from(fromTerminals[i]);
      const cycleSeconds = cycle + 2 * (metres / rules.metresPerSecond + nodes.length * rules.dwell);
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

function solutionOf(sites: Sites, lines: readonly Line[], allocation: Allocation<Path>): Omit<PaperSolution, 'nodes'> {
  const chosen = groupBy(allocation.extensions, ({ candidate }) => candidate.line);
  const frequencies = new Map<RouteIndex, number>();
  const fleets = lines.flatMap(({ line, buses: usual, cycle }, i) => {
    const [regular, paths = []] = [allocation.regularBuses[i], chosen.get(i)];
    if (regular === usual && paths.length === 0) return [];
    const trips = paths.reduce((sum, { candidate, buses }) => sum + buses / candidate.cycleSeconds, regular / cycle);
    frequencies.set(line.route.index, (trips * cycle) / usual);
    const extended = paths.map(({ candidate: { terminal, sites: nodes, cycleSeconds }, buses }): [Extension, number] => {
      const stretch = sites.stretch(nodes, { arrival: terminal.stop, departure: firstStop(terminal.leaving[0]) });
      return [
        { kind: 'extension', route: line.route.index, terminal: terminal.stop, share: buses / cycleSeconds / trips, ...stretch },
        buses,
      ];
    });
    return [{ route: line.route.index, usual, regular, extended: new Map(extended) }];
  });
  return { fleets, design: { frequencies, additions: fleets.flatMap(({ extended }) => [...extended.keys()]) } };
}

/** Algorithm 1 of Guo, Araldo and El Yacoubi (2025). */
export async function paperSolution(problem: Problem): Promise<PaperSolution> {
  const { settings, ground } = problem;
  const feed = shuttleRouteOf(problem)?.feed;
  const sites = new Sites(problem);
  const nodes = new Map<Station, Site>();
  for (const station of problem.stations) {
    const node = feed === undefined ? undefined : sites.nodeOf(station, feed);
    if (node) nodes.set(station, node);
  }
  const distinct = [...new Set(nodes.values())];
  const lines = feed === undefined ? [] : linesOf(problem, feed);
  if (distinct.length === 0 || lines.length === 0) return { design: NO_CHANGE, nodes, fleets: [] };

  const clusters = clusterPoints(distinct, settings.paper.clusterMetres).map((members) => members.map((i) => distinct[i]));
  const stopsOf = ({ line }: Line): number[] => [...new Set(line.services.flatMap(({ pattern }) => pattern.stops))];
  const stops = [...new Set([...lines.flatMap(stopsOf), ...distinct.map((node) => node.stops[0])])];
  const values = ground.disrupted.fromStops(stops);
  const reach = new Map(stops.map((stop, i) => [stop, values[i]]));
  const allocation = await allocateBuses({
    // Eq. 21 and Eq. 23
    lines: lines.map((line) => ({ buses: line.buses, accessibility: mean(stopsOf(line).map((stop) => reach.get(stop)!)) })),
    clusters: clusters.map((members) => ({
      accessibility: mean(members.map((node) => reach.get(node.stops[0])!)),
      ridersPerHour: [...nodes].reduce((sum, [station, node]) => sum + (members.includes(node) ? station.ridersPerHour : 0), 0),
    })),
    candidates: pathsOf(problem, lines, clusters),
    extraBuses: settings.limits.extraBuses,
    capacity: settings.bus.capacity,
    distanceWeight: settings.paper.distanceWeight,
  });
  return { nodes, ...solutionOf(sites, lines, allocation) };
}
