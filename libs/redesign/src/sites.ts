import type { Stretch } from '#dispatch';
import type { Point } from '#geo';
import type { Stop, StopIndex } from '#schedule';
import { directionBetween, type BusStop } from './bus-network.js';
import type { Problem, Station } from './problem.js';

/** A place where an added trip can call: one stop, or a pair on either side of the road. */
export interface Site extends Point {
  readonly feed: string;
  readonly stops: readonly StopIndex[];
}

const ACROSS_THE_ROAD_METRES = 150;
/** The detour that a bus would make to call on the side of the road that buses use in its direction. */
const WRONG_SIDE_METRES = 150;

const dot = (a: readonly [number, number], b: readonly [number, number]): number => a[0] * b[0] + a[1] * b[1];

export class Sites {
  private readonly byStop = new Map<StopIndex, Site>();

  constructor(private readonly problem: Problem) {}

  at(index: StopIndex): Site {
    let site = this.byStop.get(index);
    if (!site) {
      const stop = this.problem.driving.timetable.stops[index];
      const opposite = this.opposite(stop);
      site = { lat: stop.lat, lon: stop.lon, feed: stop.feed, stops: opposite ? [index, opposite.stop.index] : [index] };
      for (const member of site.stops) this.byStop.set(member, site);
    }
    return site;
  }

  nearest(point: Point, feed: string, metres: number): Site | undefined {
    const found = this.problem.buses.nearby.within(point, metres).find(({ item }) => item.stop.feed === feed);
    return found && this.at(found.item.stop.index);
  }

  /** Eq. 20: the nearest bus stop within the walk, else the station itself. None where neither is in the buses' feed. */
  nodeOf(station: Station, feed: string): Site | undefined {
    const walk = this.problem.settings.limits.stationWalkMetres;
    const near = this.nearest(station, feed, walk);
    return near ?? this.platformOf(station, feed);
  }

  platformOf(station: Station, feed: string): Site | undefined {
    const { stops } = this.problem.driving.timetable;
    const platform = station.stops.find((stop) => stops[stop].boardable && stops[stop].feed === feed);
    return platform === undefined ? undefined : this.at(platform);
  }

  /** The stops for a way out through the sites and a way back, which start from and return to `terminal` where there is one. */
  stretch(sites: readonly Site[], terminal?: { arrival: StopIndex; departure: StopIndex }): Stretch {
    const only = (stop: StopIndex | undefined): (readonly StopIndex[])[] => (stop === undefined ? [] : [[stop]]);
    const choices = sites.map(({ stops }) => stops);
    const out = this.sides([...only(terminal?.arrival), ...choices]);
    const back = this.sides([...choices.toReversed(), ...only(terminal?.departure)]);
    return terminal ? { out: out.slice(1), back: back.slice(0, -1) } : { out, back };
  }

  /** The shortest way through one stop of each choice. */
  private sides(choices: readonly (readonly StopIndex[])[]): StopIndex[] {
    const { driving, buses } = this.problem;
    const place = (i: number): Point => driving.timetable.stops[choices[Math.max(0, Math.min(choices.length - 1, i))][0]];
    let ways: { stops: StopIndex[]; metres: number }[] = [];
    choices.forEach((stops, i) => {
      const going = stops.length > 1 ? directionBetween(place(i - 1), place(i + 1)) : undefined;
      const before = ways;
      ways = stops.map((stop) => {
        const heading = going && buses.findStop(stop)?.heading;
        let best = { stops: [] as StopIndex[], metres: i === 0 ? 0 : Infinity };
        for (const way of before) {
          const metres = way.metres + driving.metres(way.stops[i - 1], stop);
          if (metres < best.metres) best = { stops: way.stops, metres };
        }
        return { stops: [...best.stops, stop], metres: best.metres - (heading ? WRONG_SIDE_METRES * dot(heading, going) : 0) };
      });
    });
    return ways.reduce((a, b) => (b.metres < a.metres ? b : a)).stops;
  }

  private opposite(stop: Stop): BusStop | undefined {
    const { buses } = this.problem;
    const heading = buses.findStop(stop.index)?.heading;
    if (!heading) return undefined;
    const across = buses.nearby
      .within(stop, ACROSS_THE_ROAD_METRES)
      .map(({ item }) => item)
      .filter(
        (other) => other.stop.feed === stop.feed && !this.byStop.has(other.stop.index) && dot(other.heading, heading) < -0.25,
      );
    return across.find((other) => other.stop.name === stop.name || other.stop.station === stop.station) ?? across[0];
  }
}
