import type { LiveTrip } from '#events';
import { endOf, type RouteIndex, type ScheduledRun, type Timetable } from '#schedule';
import type { EpochSeconds, Seconds } from '#time';
import { keyOf, keyOfRun } from './earlier-orders.js';
import type { Vehicle } from './model.js';

/** What the dispatcher and the agency's feeds say of the buses. */
export interface BusReports {
  /** These finish the trip that they are on, and get no other order. */
  readonly out?: readonly string[];
  /** These make no changed trip that ends after `from`, however soon that is. */
  readonly struck?: readonly { readonly bus: string; readonly from: EpochSeconds }[];
  readonly live?: readonly LiveTrip[];
}

/** The reports, by vehicle. */
export class Reports {
  private readonly trips: ReadonlyMap<string, LiveTrip>;
  private readonly fullRoutes = new Set<RouteIndex>();

  constructor(
    timetable: Timetable,
    private readonly reports: BusReports,
    private readonly now: EpochSeconds,
  ) {
    const { live = [] } = reports;
    this.trips = new Map(live.map((trip) => [keyOf(trip.feed, trip.tripId, trip.start), trip]));
    for (const { feed, tripId } of live.filter(({ isFull }) => isFull)) {
      const trip = timetable.findTrip(feed, tripId);
      if (trip) this.fullRoutes.add(trip.pattern.route);
    }
  }

  findStruckFrom({ name }: Vehicle): EpochSeconds | undefined {
    const times = this.reports.struck?.filter(({ bus }) => bus === name).map(({ from }) => from) ?? [];
    return times.length > 0 ? Math.min(...times) : undefined;
  }

  isOut(vehicle: Vehicle): boolean {
    return this.reports.out?.includes(vehicle.name) === true || this.findStruckFrom(vehicle) !== undefined;
  }

  /** Whether the feeds speak against taking it off its block: it is cancelled or missing, or its line has full buses. */
  isUnfit({ trips }: Vehicle): boolean {
    return (
      this.trips.size > 0 &&
      trips.some(
        (run) => endOf(run) > this.now && (this.fullRoutes.has(run.pattern.route) || this.find(run)?.status !== undefined),
      )
    );
  }

  /** How late the bus ends each trip of its day. It makes up time in its layovers, down to `leastLayover`. */
  delaysOf({ trips }: Vehicle, leastLayover: Seconds): Map<ScheduledRun, Seconds> {
    const delays = new Map<ScheduledRun, Seconds>();
    let free = -Infinity;
    for (const run of this.trips.size > 0 ? trips : []) {
      const delay = this.find(run)?.delay ?? free - run.start;
      if (delay > 0) delays.set(run, delay);
      free = delay > 0 ? endOf(run) + delay + leastLayover : -Infinity;
    }
    return delays;
  }

  private find(run: ScheduledRun): LiveTrip | undefined {
    return this.trips.get(keyOfRun(run));
  }
}
