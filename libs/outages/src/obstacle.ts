import type { Outage } from '#events';
import { metresBetween, pathMetres } from '#geo';
import { endOf, type Route, type ScheduledRun, type Timetable } from '#schedule';
import { clockTime, type EpochSeconds, type TimeWindow } from '#time';
import { windowsOf } from './periods.js';
import { findWays, linksAlong, type Link } from './section.js';
import type { Station } from './stations.js';
import { trackOf, type Track } from './track.js';

/** An outage as a train meets it. */
export class Obstacle {
  readonly routes: readonly Route[];
  private readonly windows: readonly TimeWindow[];
  private readonly track: Track;
  private readonly closed: ReadonlySet<Station | undefined>;
  private readonly cuts: readonly Link[];

  constructor(
    timetable: Timetable,
    readonly outage: Outage,
  ) {
    this.routes = outage.routeIds.flatMap((id) => timetable.findRoute(outage.feed, id) ?? []);
    this.windows = windowsOf(outage);
    this.track = trackOf(timetable, this.routes);
    const station = (id: string): Station | undefined => this.track.findStationById(id);
    this.closed = new Set(outage.extent === 'line' ? this.track.stations : outage.closedStations.map(station));
    // A link with a closed end is judged by the time at that end: a train that gets there after the reopening is whole.
    this.cuts = outage.cuts
      .map((cut) => cut.map(station))
      .flatMap(([a, b]) => (a && b && !this.closed.has(a) && !this.closed.has(b) ? linksAlong(findWays(this.track, a, b)) : []));
  }

  /** Whether the outage is about this train, and holds at some time of its journey. */
  meets(run: ScheduledRun): boolean {
    const { trip, pattern, serviceDate, startTime } = run;
    const { directionId, trips } = this.outage;
    if (!this.routes.some((route) => route.index === pattern.route)) return false;
    if (directionId !== undefined && trip.directionId !== directionId) return false;
    if (!this.holds(run.start, endOf(run))) return false;
    return (
      trips?.some(
        (listed) =>
          listed.tripId === trip.id &&
          (listed.startDate ?? serviceDate) === serviceDate &&
          (!trip.frequency || listed.startTime === undefined || listed.startTime.padStart(8, '0') === clockTime(startTime)),
      ) ?? true
    );
  }

  /** Whether the train runs through this call without stopping. */
  skips({ pattern, timing, start }: ScheduledRun, call: number): boolean {
    return (
      this.outage.extent === 'stations' &&
      this.closed.has(this.track.findStation(pattern.stops[call])) &&
      this.holds(start + timing.arrivals[call], start + timing.departures[call])
    );
  }

  /** Whether the train cannot get from this call to the next. */
  blocks({ pattern, timing, start }: ScheduledRun, call: number): boolean {
    if (this.outage.extent === 'stations') return false;
    const departure = start + timing.departures[call];
    const arrival = start + timing.arrivals[call + 1];
    if (!this.holds(departure, arrival)) return false;
    const [from, to] = [call, call + 1].map((position) => this.track.findStation(pattern.stops[position]));
    // Only a train that is not in the timetable can call off the route, and nothing shows which track it takes there.
    if (!from || !to)
      return this.outage.extent === 'line' || (!!from && this.shuts(from, departure)) || (!!to && this.shuts(to, arrival));
    const way = this.track.way(from, to);
    const times = passingTimes(way, departure, arrival);
    return way.some(
      (station, i) =>
        this.shuts(station, times[i]) || (i > 0 && this.isCut(way[i - 1], station) && this.holds(times[i - 1], times[i])),
    );
  }

  private shuts(station: Station, time: EpochSeconds): boolean {
    return this.closed.has(station) && this.holds(time, time);
  }

  private isCut(a: Station, b: Station): boolean {
    return this.cuts.some((cut) => cut.includes(a) && cut.includes(b));
  }

  /** Whether the outage holds at any time from `first` to `last`, both included. */
  private holds(first: EpochSeconds, last: EpochSeconds): boolean {
    return this.windows.some(({ from, until }) => from <= last && first < until);
  }
}

/** When a train at a steady speed is at each station of its way. */
function passingTimes(way: readonly Station[], departure: EpochSeconds, arrival: EpochSeconds): EpochSeconds[] {
  const total = pathMetres(way) || 1;
  let covered = 0;
  return way.map((station, i) => {
    if (i === 0) return departure;
    covered += metresBetween(way[i - 1], station);
    return i === way.length - 1 ? arrival : departure + ((arrival - departure) * covered) / total;
  });
}
