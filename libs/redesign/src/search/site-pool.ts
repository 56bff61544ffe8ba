import { metresBetween, PointIndex, type Point } from '#geo';
import type { Terminal } from '../bus-network.js';
import { perHourOf } from '../bus-service.js';
import type { Problem } from '../problem.js';
import type { Site, Sites } from '../sites.js';

/** How far from the gap the search looks for places to call at and terminals to extend. */
const REACH_METRES = 4000;
/** A site is left out where another is this close. */
const SITE_SPACING_METRES = 250;
const HUB_METRES = 200;

/** The places and terminals that the search chooses among. */
export class SitePool {
  /** The consolidation nodes along each corridor, once for each feed that has buses there. */
  readonly corridors: Site[][] = [];
  /** Nodes first, then interchanges, the hardest-hit tiles' stops and bus hubs in turn. */
  readonly all: Site[] = [];
  readonly terminals: Terminal[];
  private readonly neighbours = new Map<Point, Site[]>();

  /** `size` is the number of sites of each kind besides the nodes. */
  constructor(problem: Problem, sites: Sites, size: number) {
    const { buses, corridors, ground, settings } = problem;
    const gap = new PointIndex([...new Set(corridors.flatMap(({ stations }) => stations))]);
    const distance = (point: Point): number => gap.within(point, REACH_METRES)[0]?.metres ?? Infinity;
    const near = <T extends Point>(points: readonly T[]): T[] => points.filter((point) => distance(point) < Infinity);

    const busStops = near(buses.stops);
    const feeds = new Set([...busStops.map(({ stop }) => stop.feed)]);
    for (const feed of feeds) {
      for (const { stations } of corridors) {
        const nodes = [...new Set(stations.flatMap((station) => sites.nodeOf(station, feed) ?? []))];
        if (nodes.length > 0) this.corridors.push(nodes);
      }
    }
    this.all.push(...new Set(this.corridors.flat()));

    const traffic = (point: Point): number =>
      buses.nearby.within(point, HUB_METRES).reduce((sum, { item }) => sum + item.perHour, 0);
    const meanLoss =
      ground.normal.reduce((sum, normal, i) => sum + normal - ground.disrupted.accessibility[i], 0) / ground.tiles.length;
    const meanOpportunities = ground.tiles.reduce((sum, { opportunities }) => sum + opportunities, 0) / ground.tiles.length;
    // A tile matters as the start of journeys by what it lost, and as their end by what it holds.
    const stakes = ground.tiles.map((tile, i) => {
      const loss = ground.normal[i] - ground.disrupted.accessibility[i];
      return {
        lat: tile.lat,
        lon: tile.lon,
        value: loss * (1 + tile.opportunities / (meanOpportunities || 1)) * Math.sign(meanLoss),
      };
    });
    const ranked = (points: readonly Point[], value: (point: Point) => number): Point[] =>
      points
        .map((point) => ({ point, value: value(point) }))
        .sort((a, b) => b.value - a.value)
        .map(({ point }) => point);
    const kinds = [
      ranked(near(problem.openRail), (point) => -distance(point)),
      stakes.sort((a, b) => b.value - a.value),
      ranked(busStops, (point) => traffic(point) / (1 + distance(point) / 1000)),
    ];
    for (const points of kinds) {
      const until = this.all.length + size;
      for (const point of points) {
        if (this.all.length >= until) break;
        for (const feed of feeds) this.admit(sites.nearest(point, feed, settings.limits.stationWalkMetres));
      }
    }

    const terminals = near([...buses.lines.values()].flatMap((line) => line.terminals));
    const promise = (terminal: Terminal): number => Math.sqrt(perHourOf(terminal.arriving)) / (1 + distance(terminal) / 1000);
    this.terminals = terminals.sort((a, b) => promise(b) - promise(a)).slice(0, 5 * size);
    this.learnRoads(problem);
  }

  /** Nearest first. */
  around(point: Point): readonly Site[] {
    let sites = this.neighbours.get(point);
    if (!sites) {
      sites = this.all.filter((site) => site !== point).sort((a, b) => metresBetween(point, a) - metresBetween(point, b));
      this.neighbours.set(point, sites);
    }
    return sites;
  }

  private admit(site: Site | undefined): void {
    const crowds = (other: Site): boolean => other.feed === site?.feed && metresBetween(other, site) < SITE_SPACING_METRES;
    if (site && !this.all.some(crowds)) this.all.push(site);
  }

  private learnRoads({ driving, buses }: Problem): void {
    const stops = this.all.flatMap((site) => site.stops);
    const ends = this.terminals.map((terminal) => buses.endsOf(terminal));
    driving.learn(
      [...new Set([...stops, ...ends.flatMap(({ arrivals }) => arrivals)])],
      [...new Set([...stops, ...ends.flatMap(({ departures }) => departures)])],
    );
  }
}
