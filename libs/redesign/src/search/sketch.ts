import { firstStop, SAME_PLACE_METRES, type Addition } from '#dispatch';
import type { Route } from '#schedule';
import { HOUR } from '#time';
import type { Terminal } from '../bus-network.js';
import type { Problem } from '../problem.js';
import { shuttleRouteOf } from '../shuttle-route.js';
import { Sites, type Site } from '../sites.js';

/** An addition in the terms that the search changes it in. */
export interface Sketch {
  readonly sites: readonly Site[];
  /** The terminal that it extends. Without one it is a shuttle. */
  readonly terminal?: Terminal;
  /** Where set, added trips start this many stops before the terminal, and the line's own trips stay as they are. */
  readonly partWay?: number;
  /** The share of the line's trips for an extension; otherwise departures an hour. */
  readonly rate: number;
}

/** Buses on a longer added stretch cannot be expected to keep to their times. */
const LONGEST_WAY = HOUR;

export const extendsTrips = (sketch: Sketch): boolean => sketch.terminal !== undefined && sketch.partWay === undefined;

export class Sketches {
  readonly sites: Sites;
  readonly shuttleRoute: Route | undefined;
  private readonly sketches = new WeakMap<Addition, Sketch>();

  constructor(private readonly problem: Problem) {
    this.sites = new Sites(problem);
    this.shuttleRoute = shuttleRouteOf(problem);
  }

  /** Undefined for a sketch that no trip could or should follow. */
  additionOf(sketch: Sketch): Addition | undefined {
    const route = sketch.terminal?.line.route ?? this.shuttleRoute;
    if (!route || sketch.sites.length < (sketch.terminal ? 1 : 2) || sketch.sites.some(({ feed }) => feed !== route.feed))
      return undefined;
    const addition = this.draw(sketch, route);
    const repeats = (stops: readonly number[]): boolean => new Set(stops).size < stops.length;
    if (repeats(addition.out) || repeats(addition.back)) return undefined;
    if (addition.kind === 'extension' && addition.out.includes(addition.terminal)) return undefined;
    const way = addition.kind === 'extension' ? [addition.terminal, ...addition.out] : addition.out;
    const seconds = this.problem.driving.timing(route.index, way).arrivals[way.length - 1];
    const furthest = Math.max(...way.map((stop) => this.problem.driving.straightMetres(way[0], stop)));
    if (seconds > LONGEST_WAY || furthest <= SAME_PLACE_METRES) return undefined;
    this.sketches.set(addition, sketch);
    return addition;
  }

  sketchOf(addition: Addition): Sketch {
    const known = this.sketches.get(addition);
    if (known) return known;
    const sites = [...new Set(addition.out.map((stop) => this.sites.at(stop)))];
    if (addition.kind === 'shuttle') return { sites, rate: addition.perHour };
    return { sites, rate: addition.share, terminal: this.problem.buses.findTerminal(addition.route, addition.terminal) };
  }

  /** The same trips, more or less often. */
  atRate(addition: Addition, rate: number): Addition {
    const changed = addition.kind === 'shuttle' ? { ...addition, perHour: rate } : { ...addition, share: rate };
    this.sketches.set(changed, { ...this.sketchOf(addition), rate });
    return changed;
  }

  private draw({ sites, terminal, partWay, rate }: Sketch, { index: route }: Route): Addition {
    if (!terminal) return { kind: 'shuttle', route, perHour: rate, ...this.sites.stretch(sites) };
    const { out, back } = this.sites.stretch(sites, { arrival: terminal.stop, departure: firstStop(terminal.leaving[0]) });
    if (partWay === undefined) return { kind: 'extension', route, terminal: terminal.stop, share: rate, out, back };
    const [arriving, leaving] = [terminal.arriving[0].pattern.stops.slice(-partWay - 1), terminal.leaving[0].pattern.stops];
    const { driving } = this.problem;
    const gaps = leaving.map((stop) => driving.straightMetres(stop, arriving[0]));
    const trunk = leaving.slice(0, gaps.indexOf(Math.min(...gaps)) + 1);
    return { kind: 'shuttle', route, perHour: rate, out: [...arriving, ...out], back: [...back, ...trunk] };
  }
}
