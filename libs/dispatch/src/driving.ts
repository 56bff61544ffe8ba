import { metresBetween } from '#geo';
import type { Pattern, RouteIndex, StopIndex, Timetable, Timing } from '#schedule';
import type { Roads } from '#streets';
import type { Seconds } from '#time';

export interface BusRules {
  readonly metresPerSecond: number;
  readonly dwell: Seconds;
  /** The least rest after a trip that does not end at its scheduled stop. */
  readonly layover: Seconds;
}

/** Stops this close together are one place: a bus that arrives at one can leave from the other. */
export const SAME_PLACE_METRES = 300;

const SHORTEST_HOP: Seconds = 15;

/** How long buses take between stops. */
export class Driving {
  private readonly roadMetres = new Map<number, number>();
  private readonly scheduledHops = new Map<RouteIndex, Map<number, Seconds>>();
  private readonly lengths = new WeakMap<Pattern, number>();

  constructor(
    readonly timetable: Timetable,
    readonly roads: Roads,
    readonly rules: BusRules,
  ) {}

  /** Looks up many distances at once, which is far quicker than one at a time. */
  learn(origins: readonly StopIndex[], destinations: readonly StopIndex[]): void {
    const place = (stop: StopIndex): Timetable['stops'][number] => this.timetable.stops[stop];
    this.roads.distances(origins.map(place), destinations.map(place)).forEach((row, i) => {
      row.forEach((metres, j) => this.roadMetres.set(this.pair(origins[i], destinations[j]), metres));
    });
  }

  metres(from: StopIndex, to: StopIndex): number {
    if (!this.roadMetres.has(this.pair(from, to))) this.learn([from], [to]);
    return this.roadMetres.get(this.pair(from, to))!;
  }

  /** From leaving one stop to reaching the next, by road. */
  seconds(from: StopIndex, to: StopIndex): Seconds {
    return Math.max(SHORTEST_HOP, Math.round(this.metres(from, to) / this.rules.metresPerSecond));
  }

  straightMetres(from: StopIndex, to: StopIndex): number {
    return metresBetween(this.timetable.stops[from], this.timetable.stops[to]);
  }

  /** Straight from stop to stop, so that scheduled and added kilometres compare whether or not the roads are known. */
  length(pattern: Pattern): number {
    let metres = this.lengths.get(pattern);
    if (metres === undefined) {
      metres = pattern.stops.reduce((sum, stop, i) => (i ? sum + this.straightMetres(pattern.stops[i - 1], stop) : 0), 0);
      this.lengths.set(pattern, metres);
    }
    return metres;
  }

  /** A trip of `route` through `stops`. Where the route makes the same hop on its timetable, the trip takes no less. */
  timing(route: RouteIndex, stops: readonly StopIndex[]): Timing {
    const scheduled = this.hopsOf(route);
    const [arrivals, departures] = [[0], [0]];
    for (let i = 1; i < stops.length; i++) {
      const dwell = i < stops.length - 1 ? this.rules.dwell : 0;
      const known = scheduled.get(this.pair(stops[i - 1], stops[i]));
      const hop = known === undefined ? this.seconds(stops[i - 1], stops[i]) : Math.max(SHORTEST_HOP, known - dwell);
      arrivals.push(departures[i - 1] + hop);
      departures.push(arrivals[i] + dwell);
    }
    return { arrivals, departures };
  }

  /** The mean time from departure to departure. */
  private hopsOf(route: RouteIndex): Map<number, Seconds> {
    let hops = this.scheduledHops.get(route);
    if (hops) return hops;
    const sums = new Map<number, { seconds: Seconds; trips: number }>();
    for (const { pattern, timing } of this.timetable.trips) {
      if (pattern.route !== route) continue;
      for (let i = 1; i < pattern.stops.length; i++) {
        const key = this.pair(pattern.stops[i - 1], pattern.stops[i]);
        const { seconds, trips } = sums.get(key) ?? { seconds: 0, trips: 0 };
        sums.set(key, { seconds: seconds + timing.departures[i] - timing.departures[i - 1], trips: trips + 1 });
      }
    }
    hops = new Map([...sums].map(([key, { seconds, trips }]) => [key, Math.round(seconds / trips)]));
    this.scheduledHops.set(route, hops);
    return hops;
  }

  private pair(from: StopIndex, to: StopIndex): number {
    return from * this.timetable.stops.length + to;
  }
}
