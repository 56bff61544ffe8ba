import { entryOf } from '#collections';
import { endOf, type ScheduledRun } from '#schedule';
import { MINUTE, type EpochSeconds } from '#time';
import { durationOf, firstStop, lastStop, type AddedTrip, type Course, type Offer, type Order } from '../model.js';
import { BestTrips, type Chain } from './best-trips.js';
import { CourseTimes, onTheMinute } from './course-times.js';
import { departureAt, type Departure } from './headways.js';
import { Leeway } from './leeway.js';
import { SPACING } from './parameters.js';

export interface OtherOrders {
  /** Orders on the course that stay as they are. New trips leave between theirs. */
  readonly beside?: readonly Order[];
  /** Orders whose buses go on from the trips that they have. */
  readonly begun?: readonly Order[];
  /** Orders of the same offers on this course or a similar one. The new trips stay close to theirs. */
  readonly like?: readonly Order[];
}

interface Working {
  readonly leeway: Leeway;
  readonly begun: readonly AddedTrip[];
  departures: readonly Departure[];
  chain?: Chain;
}

/**
 * Turns offers into trips, by coordinate descent: each bus in turn gets the trips that best fill the gaps between those of the
 * others, and that still let it get back to its block.
 */
export class Scheduler extends CourseTimes {
  private readonly leeways = new WeakMap<Course, WeakMap<Offer, Leeway>>();
  private bestTrips?: BestTrips;

  /** An offer that leaves too little time for trips gets no order. */
  ordersOf(course: Course, offers: readonly Offer[], { beside = [], begun = [], like = [] }: OtherOrders = {}): Order[] {
    if (offers.length + begun.length === 0 || this.spans.length === 0) return [];
    const bestTrips = (this.bestTrips ??= new BestTrips(this));
    const { headways } = bestTrips;
    const isBack = ({ trips }: Order): boolean => trips.some(({ runsThrough, way }) => runsThrough && way === 1);
    const known = entryOf(this.leeways, course, () => new WeakMap<Offer, Leeway>());
    const buses: Working[] = [
      ...begun
        .filter((order) => !isBack(order))
        .map(({ offer, trips }) => {
          const last = trips[trips.length - 1];
          const leeway = new Leeway(this, course, offer, { way: last.way === 0 ? 1 : 0, ready: this.readyAfter(course, last) });
          return { leeway, begun: trips, departures: [] };
        }),
      ...offers.map((offer) => ({
        leeway: entryOf(known, offer, () => new Leeway(this, course, offer)),
        begun: [],
        departures: this.departuresOf(course, like.find((order) => order.offer === offer)?.trips ?? []),
      })),
    ];
    headways.clear();
    for (const { trips } of [...beside, ...begun]) headways.count(this.departuresOf(course, trips), 1);
    for (const { departures } of buses) headways.count(departures, 1);

    const reschedule = (bus: Working): void => {
      headways.count(bus.departures, -1);
      bus.chain = bestTrips.find(bus.leeway);
      headways.count((bus.departures = bus.chain?.departures ?? []), 1);
    };
    const fresh = buses.filter(({ departures }) => departures.length === 0);
    fresh.forEach(reschedule);
    for (let sweep = SPACING.sweeps[2 * fresh.length > buses.length ? 'cold' : 'warm']; sweep > 0; sweep--)
      buses.forEach(reschedule);

    const orders = begun.filter(isBack);
    for (const { leeway, begun: before, chain } of buses) {
      const order = { offer: leeway.offer, trips: [...before, ...(chain ? this.tripsOf(leeway, chain) : [])] };
      if (before.length > 0 || this.isWorthTheDrive(order)) orders.push(order);
    }
    return orders;
  }

  /** Whether the bus can still get back to its block after a trip. */
  letsBusBack({ spell, next }: Offer, trip: AddedTrip): boolean {
    const { times } = this;
    const rejoins = spell.trips[next] as ScheduledRun | undefined;
    const rested = endOf(trip) + times.recovery(durationOf(trip));
    return !rejoins || rested + times.deadhead(lastStop(trip), firstStop(rejoins), rejoins.start) <= rejoins.start;
  }

  private departuresOf(course: Course, trips: readonly AddedTrip[]): Departure[] {
    const departures: Departure[] = [];
    for (const trip of trips) {
      const whole = durationOf(this.shapeOf(course, trip.way, 0, trip.start));
      const minute = Math.round((endOf(trip) - whole - this.timeOf(0)) / MINUTE);
      if (durationOf(trip) >= SPACING.closingShare * whole) departures.push(departureAt(trip.way, minute));
    }
    return departures;
  }

  /** A chain's trips to the second. One that the bus is not ready for leaves later, and the first that it cannot make ends them. */
  private tripsOf({ course, offer, throughAt }: Leeway, { join, minutes, endsThrough }: Chain): AddedTrip[] {
    const trips: AddedTrip[] = [];
    let { way, time: ready } = join;
    if (join.isRough) ready = this.timeOf(minutes[0]);
    for (const [i, minute] of minutes.entries()) {
      const isLastThrough = endsThrough && i === minutes.length - 1 && throughAt! >= ready;
      const isFirstThrough = i === 0 && join.runsThrough;
      const earliest = isLastThrough ? throughAt! : isFirstThrough ? ready : onTheMinute(Math.max(ready, this.timeOf(minute)));
      const start = this.openAt(earliest);
      if (start === undefined) break;
      const firstCall = i === 0 ? join.call : 0;
      const { pattern, timing } = this.shapeOf(course, way, firstCall, start);
      const trip = {
        pattern,
        timing,
        start,
        way,
        firstCall,
        runsThrough: (isLastThrough || isFirstThrough) && start === earliest,
      };
      if (endOf(trip) > offer.spell.dutyUntil || !(isLastThrough || this.letsBusBack(offer, trip))) break;
      trips.push(trip);
      [way, ready] = [way === 0 ? 1 : 0, this.readyAfter(course, trip)];
    }
    return trips;
  }

  private readyAfter(course: Course, trip: AddedTrip): EpochSeconds {
    return trip.start + this.turnaroundOf(course, trip.way, durationOf(trip), trip.start);
  }

  private isWorthTheDrive({ offer, trips }: Order): boolean {
    if (trips.length === 0) return false;
    const { times } = this;
    const { stop, time } = this.positionOf(offer);
    const rejoins = offer.spell.trips[offer.next] as ScheduledRun | undefined;
    const there = stop === undefined ? 0 : times.deadhead(stop, firstStop(trips[0]), time);
    const back = rejoins ? times.deadhead(lastStop(trips[trips.length - 1]), firstStop(rejoins), rejoins.start) : 0;
    return trips.reduce((sum, trip) => sum + durationOf(trip), 0) >= SPACING.leastWorkShare * (there + back);
  }
}
