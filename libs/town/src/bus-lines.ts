import { moved, type Point } from '#geo';
import type { Land, Spot } from './land.js';
import type { Course, TownLine, TownStop } from './model.js';
import type { Names } from './names.js';
import type { Corridor, Station } from './railways.js';
import type { Random } from './random.js';
import { along, otherEnd, type Junction, type Link, type StreetGrid } from './street-grid.js';

const COLOURS = ['1B6CA8', '2E7D32', '8E5A00', '6A4C93', 'AD1457', '00695C', '5D4037', '37474F'];
/** Where on its link a pair of stops stands: short of the side street, which joins half-way. */
const STOP_SHARE = 0.4;
const KERB_METRES = 8;
/** Makes a new line prefer streets that have no bus yet. */
const SHARED_STREET_COST = 0.7;
/** Draws a line's sideways stretch to a row part-way along it; it would otherwise lie at one end, to save a turn. */
const BEND_COST = 0.6;
const FEWEST_STOPS = 3;

/**
 * Each station has a feeder from one side that ends at its door, and one from the other side that ends a long walk away.
 * Two slow lines run across each band, far from the railway. So riders depend on the trains, and buses can be extended.
 */
export class BusPlanner {
  private readonly lines: TownLine[] = [];
  private readonly stopPairs = new Map<Link, readonly [forward: TownStop, backward: TownStop]>();
  private readonly stationNames = new Map<Link, string>();

  constructor(
    private readonly land: Land,
    private readonly grid: StreetGrid,
    private readonly names: Names,
    private readonly random: Random,
  ) {}

  plan(corridors: readonly Corridor[]): TownLine[] {
    for (const { forecourt, stop } of corridors.flatMap(({ stations }) => stations)) {
      this.stationNames.set(forecourt, `${stop.name} Station`);
    }
    for (const { row, stations } of corridors) {
      stations.forEach((station, i) => {
        const side = i % 2 ? 1 : -1;
        this.addFeederTo(station, this.suburb(station, row, side));
        this.addFeederNear(station, this.suburb(station, row, -side), -side);
      });
      for (const side of [-1, 1]) this.addCrossTownLines(row + side * Math.round(0.3 * this.land.bandHeight));
    }
    return this.lines;
  }

  /** The outer end of a feeder, on the station's own bank of the river. */
  private suburb(station: Station, row: number, side: number): Spot {
    const y = row + side * this.land.bandHeight * this.random.between(0.42, 0.5);
    const x = station.x + this.random.pick([-1, 1]) * this.random.between(1, 3.5);
    const river = this.land.riverAt(y);
    return { x: station.x < this.land.riverAt(station.y) ? Math.min(x, river - 1) : Math.max(x, river + 1), y };
  }

  private addFeederTo({ forecourt }: Station, suburb: Spot): void {
    const way = this.route(suburb, forecourt.from);
    this.addLine(way.at(-2) === forecourt.to ? way : [...way, forecourt.to], this.random.pick([6, 8, 10]));
  }

  private addFeederNear(station: Station, suburb: Spot, side: number): void {
    const end = { x: station.x + this.random.between(-0.8, 0.8), y: station.forecourt.from.y + side };
    this.addLine(this.route(suburb, end), this.random.pick([6, 8, 10]));
  }

  private addCrossTownLines(y: number): void {
    const reach = 0.6 * this.land.halfWidth;
    const count = Math.ceil(reach / 10);
    const end = (i: number): Spot => ({ x: reach * ((2 * i) / count - 1), y });
    for (let i = 0; i < count; i++) this.addLine(this.route(end(i), end(i + 1)), this.random.pick([12, 15]));
  }

  private route(from: Spot, to: Spot): Junction[] {
    const bendRow = from.y + (to.y - from.y) * this.random.between(0.1, 0.8);
    const surcharge = (link: Link): number =>
      (this.stopPairs.has(link) ? SHARED_STREET_COST : 0) + (link.eastward ? BEND_COST * Math.abs(link.from.y - bendRow) : 0);
    return this.grid.route(this.grid.nearest(from), this.grid.nearest(to), surcharge);
  }

  private addLine(way: readonly Junction[], peakHeadway: number): void {
    if (linksOf(way).filter((link) => !link.bridge).length < FEWEST_STOPS) return;
    const number = this.lines.length + 1;
    const courses = [this.courseOf(way), this.courseOf(way.toReversed())] as const;
    this.lines.push({ id: String(number), mode: 'bus', colour: COLOURS[number % COLOURS.length], peakHeadway, courses });
  }

  private courseOf(way: readonly Junction[]): Course {
    const shape: Point[] = [];
    const calls: { stop: TownStop; vertex: number }[] = [];
    linksOf(way).forEach((link, i) => {
      const forward = link.from === way[i];
      for (const share of forward ? [STOP_SHARE, 0.5, 1] : [0.5, STOP_SHARE, 0]) {
        if (share === STOP_SHARE && !link.bridge) calls.push({ stop: this.stopsOn(link)[forward ? 0 : 1], vertex: shape.length });
        shape.push(this.land.pointAt(along(link, share)));
      }
    });
    const [first, last] = [calls[0].vertex, calls[calls.length - 1].vertex];
    return { shape: shape.slice(first, last + 1), calls: calls.map(({ stop, vertex }) => ({ stop, vertex: vertex - first })) };
  }

  /** Traffic keeps to the right. */
  private stopsOn(link: Link): readonly [TownStop, TownStop] {
    const known = this.stopPairs.get(link);
    if (known) return known;
    const number = 1001 + this.stopPairs.size;
    const name = this.stationNames.get(link) ?? this.names.landmark();
    const middle = this.land.pointAt(along(link, STOP_SHARE));
    const stop = (heading: string, east: number, north: number): TownStop => ({
      id: `${number}${heading}`,
      name,
      ...moved(middle, east * KERB_METRES, north * KERB_METRES),
    });
    const pair = link.eastward ? ([stop('E', 0, -1), stop('W', 0, 1)] as const) : ([stop('N', 1, 0), stop('S', -1, 0)] as const);
    this.stopPairs.set(link, pair);
    return pair;
  }
}

function linksOf(way: readonly Junction[]): Link[] {
  return way.slice(1).flatMap((next, i) => way[i].links.filter((link) => otherEnd(link, way[i]) === next));
}
