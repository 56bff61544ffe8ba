import type { Addition, Design } from '#dispatch';
import { metresBetween } from '#geo';
import type { RouteIndex, StopIndex } from '#schedule';
import { frequencyOf, type DesignGraph } from './design-graph.js';
import type { Problem, Station } from './problem.js';

export interface Cover {
  /** Closed stations with no bus within the walk. */
  readonly uncovered: readonly Station[];
  /** Riders an hour who find no room, at the stations that have a bus and at busy ones that have none. */
  readonly leftBehind: number;
}

/** Whether a design gives every closed station a bus, with room for its riders. */
export class StationCover {
  /** For each station, the departures an hour of each regular line within the walk. */
  private readonly regular: ReadonlyMap<RouteIndex, number>[];
  private readonly nearStop = new Map<StopIndex, number[]>();
  private readonly served = new WeakMap<Addition, number[]>();

  constructor(
    private readonly problem: Problem,
    private readonly graph: DesignGraph,
  ) {
    this.regular = problem.stations.map((station) => {
      const lines = new Map<RouteIndex, number>();
      for (const { item } of problem.buses.nearby.within(station, problem.settings.limits.stationWalkMetres)) {
        for (const [route, perHour] of item.departures) lines.set(route, Math.max(lines.get(route) ?? 0, perHour));
      }
      return lines;
    });
  }

  /** Positions in the problem's stations. */
  stationsOf(addition: Addition): number[] {
    let stations = this.served.get(addition);
    if (!stations) {
      stations = [...new Set([...addition.out, ...addition.back].flatMap((stop) => this.stationsNear(stop)))];
      this.served.set(addition, stations);
    }
    return stations;
  }

  /** Regular lines take what they can, and each addition's places are then shared along its stations, as in Eq. 17. */
  of(design: Design): Cover {
    const { stations, settings } = this.problem;
    const covered = this.regular.map((lines) => lines.size > 0);
    const waiting = stations.map(({ ridersPerHour }, i) => {
      let riders = ridersPerHour;
      for (const [route, perHour] of this.regular[i]) {
        if (riders > 0) riders -= settings.bus.capacity * perHour * frequencyOf(design, route);
      }
      return Math.max(0, riders);
    });
    for (const addition of design.additions) {
      let places = settings.bus.capacity * this.graph.addition(addition, design).perHour;
      for (const i of this.stationsOf(addition)) {
        const taken = Math.min(places, waiting[i]);
        [covered[i], waiting[i], places] = [true, waiting[i] - taken, places - taken];
      }
    }
    return {
      uncovered: stations.filter((_, i) => !covered[i]),
      leftBehind: waiting.reduce((sum, riders, i) => (covered[i] || riders > settings.bus.capacity / 2 ? sum + riders : sum), 0),
    };
  }

  private stationsNear(stop: StopIndex): number[] {
    let near = this.nearStop.get(stop);
    if (!near) {
      const { stations, driving, settings } = this.problem;
      const inReach = (station: Station): boolean =>
        station.stops.includes(stop) ||
        metresBetween(station, driving.timetable.stops[stop]) <= settings.limits.stationWalkMetres;
      near = [...stations.keys()].filter((i) => inReach(stations[i]));
      this.nearStop.set(stop, near);
    }
    return near;
  }
}
