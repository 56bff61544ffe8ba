import { courseOf, type Course } from '#blocking';
import { entryOf } from '#collections';
import type { Point } from '#geo';
import type { RunningTimes } from '#running-times';
import type { RouteIndex, Stop, StopIndex } from '#schedule';
import { directionBetween, dot, type BusStop, type BusStops } from './bus-stops.js';
import { SITES } from './parameters.js';
import type { GapStation } from './problem.js';

/** A place where an added trip can call: one stop, or a pair on either side of the road. */
export interface Site extends Point {
  readonly feed: string;
  readonly stops: readonly StopIndex[];
}

/** Where a line's trips end, and where they start again. */
export interface Terminal {
  readonly arrival: StopIndex;
  readonly departure: StopIndex;
}

/** A course as the search changes it. With a terminal it extends the route, and the sites follow the terminal. */
export interface Itinerary {
  readonly route: RouteIndex;
  readonly terminal?: Terminal;
  readonly sites: readonly Site[];
}

/** Finds the sites of places, and the stops by which a course passes through them. */
export class Sites {
  private readonly byStop = new Map<StopIndex, Site>();
  private readonly courses = new Map<string, Course>();

  constructor(
    private readonly times: RunningTimes,
    readonly busStops: BusStops,
  ) {}

  at(index: StopIndex): Site {
    let site = this.byStop.get(index);
    if (!site) {
      const stop = this.times.timetable.stops[index];
      const opposite = this.opposite(stop);
      site = { lat: stop.lat, lon: stop.lon, feed: stop.feed, stops: opposite ? [index, opposite.stop.index] : [index] };
      for (const member of site.stops) this.byStop.set(member, site);
    }
    return site;
  }

  nearest(point: Point, feed: string, metres: number): Site | undefined {
    const found = this.busStops.nearby.within(point, metres).find(({ item }) => item.stop.feed === feed);
    return found && this.at(found.item.stop.index);
  }

  /** The nearest bus stop within `metres`, else the station's own platform. None where neither is in the buses' feed. */
  forStation(station: GapStation, feed: string, metres: number): Site | undefined {
    const { stops } = this.times.timetable;
    const platform = station.stops.find((stop) => stops[stop].boardable && stops[stop].feed === feed);
    return this.nearest(station, feed, metres) ?? (platform === undefined ? undefined : this.at(platform));
  }

  /** Where a replacement bus would call: at the door if it can. */
  atStation(station: GapStation, feed: string): Site | undefined {
    return this.forStation(station, feed, SITES.sameSpotMetres) ?? this.nearest(station, feed, SITES.furthestStopMetres);
  }

  /** Equal itineraries give the same object. */
  courseOf({ route, terminal, sites }: Itinerary): Course {
    const key = `${route} ${terminal?.arrival} ${terminal?.departure} ${sites.map(({ stops }) => stops[0]).join()}`;
    return entryOf(this.courses, key, () => {
      const choices = sites.map(({ stops }) => stops);
      const out = this.sides(terminal ? [[terminal.arrival], ...choices] : choices);
      const back = this.sides(terminal ? [...choices.toReversed(), [terminal.departure]] : choices.toReversed());
      return courseOf(terminal ? 'extension' : 'shuttle', route, out, back);
    });
  }

  itineraryOf({ kind, route, ways: [out, back] }: Course): Itinerary {
    const sites = out.stops.map((stop) => this.at(stop));
    if (kind === 'shuttle') return { route, sites };
    return { route, terminal: { arrival: out.stops[0], departure: back.stops[back.stops.length - 1] }, sites: sites.slice(1) };
  }

  /** The shortest way through one stop of each choice. The side of the road that buses use in its direction is worth a detour. */
  private sides(choices: readonly (readonly StopIndex[])[]): StopIndex[] {
    const { times } = this;
    const place = (i: number): Point => times.timetable.stops[choices[Math.max(0, Math.min(choices.length - 1, i))][0]];
    let ways: { stops: StopIndex[]; metres: number }[] = [];
    choices.forEach((stops, i) => {
      const going = stops.length > 1 ? directionBetween(place(i - 1), place(i + 1)) : undefined;
      const before = ways;
      ways = stops.map((stop) => {
        const heading = going && this.busStops.find(stop)?.heading;
        let best = { stops: [] as StopIndex[], metres: i === 0 ? 0 : Infinity };
        for (const way of before) {
          const metres = way.metres + times.metres(way.stops[i - 1], stop);
          if (metres < best.metres) best = { stops: way.stops, metres };
        }
        return { stops: [...best.stops, stop], metres: best.metres - (heading ? SITES.sameSpotMetres * dot(heading, going) : 0) };
      });
    });
    return ways.reduce((a, b) => (b.metres < a.metres ? b : a)).stops;
  }

  private opposite(stop: Stop): BusStop | undefined {
    const heading = this.busStops.find(stop.index)?.heading;
    if (!heading) return undefined;
    const across = this.busStops.nearby
      .within(stop, SITES.sameSpotMetres)
      .map(({ item }) => item)
      .filter((other) => other.stop.feed === stop.feed && !this.byStop.has(other.stop.index) && dot(other.heading, heading) < 0);
    return across.find((other) => other.stop.name === stop.name || other.stop.station === stop.station) ?? across[0];
  }
}
