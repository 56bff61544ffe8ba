import type { Point } from '#geo';
import { DAY, serviceDayOrigin, type EpochSeconds, type Seconds, type ServiceDate, type TimeWindow } from '#time';
import { dateOf, dayOf, runsOn } from './calendar.js';
import { ANSWERS, NONE, listAt, SHAPE_UNITS_PER_DEGREE, type FeedData } from './data.js';
import { FeedTrips } from './feed-trips.js';
import { once } from './lazy.js';
import type { Pattern, Route, RouteIndex, ScheduledRun, Stop, Trip } from './model.js';

interface ServiceDay {
  readonly date: ServiceDate;
  readonly origin: EpochSeconds;
  /** By service. */
  readonly active: readonly boolean[];
}

/** The day's origin lies within this of midnight UTC in every zone. */
const ZONE_MARGIN: Seconds = DAY;
const DAYS_REMEMBERED = 64;

function positionsOf(ids: readonly string[]): (id: string) => number | undefined {
  const positions = once(() => new Map(ids.map((id, position) => [id, position])));
  return (id) => positions().get(id);
}

/** Answers questions about one feed. Objects are made on demand, so that a city is ready as soon as its data is read. */
export class FeedIndex {
  readonly stops: readonly Stop[];
  readonly routes: readonly Route[];
  readonly tripAt;
  private readonly stopPosition;
  private readonly routePosition;
  private readonly tripPosition;
  private readonly shapePosition;
  private readonly patternAt;
  private readonly days = new Map<ServiceDate, ServiceDay>();

  /** The feed's stops and routes are numbered from `firstStop` and `firstRoute` in the timetable. */
  constructor(
    readonly data: FeedData,
    firstStop: number,
    private readonly firstRoute: number,
  ) {
    const { stops, routes, trips } = data;
    const feed = data.feed.name;
    this.stops = stops.ids.map((id, i) => ({
      index: firstStop + i,
      feed,
      id,
      name: stops.names[i],
      lat: stops.lats[i],
      lon: stops.lons[i],
      boardable: stops.boardable[i] === 1,
      station: firstStop + stops.stations[i],
      wheelchairBoarding: ANSWERS[stops.wheelchairBoarding[i] || stops.wheelchairBoarding[stops.stations[i]]],
      platformCode: stops.platformCodes[i] || undefined,
    }));
    this.routes = routes.map((route, i) => ({ index: firstRoute + i, feed, ...route }));
    this.stopPosition = positionsOf(stops.ids);
    this.routePosition = positionsOf(routes.map((route) => route.id));
    this.tripPosition = positionsOf(trips.ids);
    this.shapePosition = positionsOf(data.shapeIds);
    ({ tripAt: this.tripAt, patternAt: this.patternAt } = new FeedTrips(data, firstStop, firstRoute));
  }

  findStop(id: string): Stop | undefined {
    return this.stops[this.stopPosition(id) ?? NONE];
  }

  findRoute(id: string): Route | undefined {
    return this.routes[this.routePosition(id) ?? NONE];
  }

  findTrip(id: string): Trip | undefined {
    const position = this.tripPosition(id);
    return position === undefined ? undefined : this.tripAt(position);
  }

  findShape(id: string): Point[] | undefined {
    const position = this.shapePosition(id);
    if (position === undefined) return undefined;
    const values = listAt(this.data.shapes, position);
    return Array.from({ length: values.length / 2 }, (_, i) => ({
      lat: values[2 * i] / SHAPE_UNITS_PER_DEGREE,
      lon: values[2 * i + 1] / SHAPE_UNITS_PER_DEGREE,
    }));
  }

  patternsOf(route: RouteIndex): Pattern[] {
    return this.patternsByRoute()[route - this.firstRoute]?.map(this.patternAt) ?? [];
  }

  findRun(tripId: string, date: ServiceDate, startTime?: Seconds): ScheduledRun | undefined {
    const [position, day] = [this.tripPosition(tripId), this.findDay(date)];
    if (position === undefined || !day?.active[this.data.trips.services[position]]) return undefined;
    const trip = this.tripAt(position);
    const start = trip.frequency ? startTime : trip.startTimes[0];
    return start !== undefined && trip.startTimes.includes(start) ? runOf(trip, day, start) : undefined;
  }

  /** Adds the runs under way in the window to `runs`, in no order. */
  collectRuns(window: TimeWindow, routes: ReadonlySet<RouteIndex> | undefined, runs: ScheduledRun[]): void {
    const { feed, trips, patterns } = this.data;
    const { offsets, values: startTimes } = trips.startTimes;
    const { durations, latestEnd } = this.extents();
    const wanted = this.routes.map((route) => routes?.has(route.index) ?? true);
    const firstDay = Math.max(dayOf(feed.firstDate), Math.floor((window.from - latestEnd - ZONE_MARGIN) / DAY));
    const lastDay = Math.min(dayOf(feed.lastDate), Math.floor((window.until + ZONE_MARGIN) / DAY));
    for (let dayNumber = firstDay; dayNumber <= lastDay && wanted.includes(true); dayNumber++) {
      const day = this.findDay(dateOf(dayNumber))!;
      const [from, until] = [window.from - day.origin, window.until - day.origin];
      if (until <= 0 || from > latestEnd) continue;
      for (let trip = 0; trip < durations.length; trip++) {
        if (!day.active[trips.services[trip]] || !wanted[patterns.values[patterns.offsets[trips.patterns[trip]]]]) continue;
        for (let i = offsets[trip]; i < offsets[trip + 1] && startTimes[i] < until; i++) {
          if (startTimes[i] + durations[trip] >= from) runs.push(runOf(this.tripAt(trip), day, startTimes[i]));
        }
      }
    }
  }

  private readonly patternsByRoute = once(() => {
    const { offsets, values } = this.data.patterns;
    const lists = this.routes.map((): number[] => []);
    for (let pattern = 0; pattern < offsets.length - 1; pattern++) lists[values[offsets[pattern]]].push(pattern);
    return lists;
  });

  /** How long each trip takes, and how far past the origin of its day the last run ends. */
  private readonly extents = once(() => {
    const { trips, timings } = this.data;
    const durations = trips.timings.map(
      (timing) => timings.values[(timings.offsets[timing] + timings.offsets[timing + 1]) / 2 - 1],
    );
    const { offsets, values } = trips.startTimes;
    const latestEnd = durations.reduce((latest, duration, trip) => Math.max(latest, values[offsets[trip + 1] - 1] + duration), 0);
    return { durations, latestEnd };
  });

  /** Undefined for text that is no date. */
  private findDay(date: ServiceDate): ServiceDay | undefined {
    const known = this.days.get(date);
    if (known) return known;
    const day = dayOf(date);
    if (Number.isNaN(day)) return undefined;
    const active = this.data.services.map((service) => runsOn(service, day));
    const found = { date: dateOf(day), origin: serviceDayOrigin(dateOf(day), this.data.feed.timeZone), active };
    if (this.days.size >= DAYS_REMEMBERED) this.days.clear();
    this.days.set(date, found);
    return found;
  }
}

function runOf(trip: Trip, day: ServiceDay, startTime: Seconds): ScheduledRun {
  return { pattern: trip.pattern, timing: trip.timing, start: day.origin + startTime, trip, serviceDate: day.date, startTime };
}
