import { endOf, type ScheduledRun } from '#schedule';
import { MINUTE, type EpochSeconds } from '#time';
import { CourseTimes, onTheMinute } from './course-times.js';
import { joined, type Progress } from './joins.js';
import { durationOf, firstStop, lastStop, type AddedTrip, type Course, type Offer, type Order } from './model.js';
import { Slots } from './slots.js';

/** A bus is held at the end of a course until this share of the even headway has passed since the last one left. */
const HOLDING_SHARE = 0.8;
/** A bus waits this long at the most, so that its last trip runs through on to its own line. */
const LONGEST_WAIT_TO_RUN_THROUGH = 20 * MINUTE;

/** No driver is sent for trips that take under this share of the deadheads to and from them. */
const LEAST_WORK_SHARE = 2 / 3;

export interface OtherOrders {
  /** Orders on the course that stay as they are. New trips leave between theirs. */
  readonly beside?: readonly Order[];
  /** Orders whose buses go on from the trips that they have. */
  readonly begun?: readonly Order[];
}

/** Turns offers into trips. Each bus goes to and fro for as long as it can still get back to its block, at even headways. */
export class Scheduler extends CourseTimes {
  /** An offer that leaves too little time for trips gets no order. */
  ordersOf(course: Course, offers: readonly Offer[], { beside = [], begun = [] }: OtherOrders = {}): Order[] {
    if (offers.length + begun.length === 0 || this.spans.length === 0) return [];
    const isBack = ({ trips }: Order): boolean => trips.some(({ runsThrough, way }) => runsThrough && way === 1);
    const going = begun.filter((order) => !isBack(order)).map((order) => this.progressAfter(course, order));
    const coming = [...going, ...joined(this, course, offers)].sort((a, b) => b.ready - a.ready);
    const [orders, running]: [Order[], Progress[]] = [begun.filter(isBack), []];
    const slots = new Slots(beside);
    const lastLeft = [-Infinity, -Infinity];
    while (coming.length + running.length > 0) {
      let bus = running.length > 0 ? running[0] : running[running.push(coming.pop()!) - 1];
      for (const other of running) if (other.ready < bus.ready) bus = other;
      const cycle = this.cycleOf(course, bus.ready);
      if (coming.length > 0 && coming[coming.length - 1].ready <= bus.ready + cycle / 4) {
        running.push(coming.pop()!);
        continue;
      }
      const spaced = Math.max(bus.ready, lastLeft[bus.way] + (HOLDING_SHARE * cycle) / (running.length + beside.length));
      const held = bus.firstCall > 0 || bus.runsThrough ? bus.ready : slots.from(bus.way, spaced);
      const trip = this.tripAt(course, bus, held) ?? this.tripAt(course, bus, bus.ready);
      if (trip) {
        if (trip.firstCall === 0 && !(trip.runsThrough && trip.way === 1))
          lastLeft[trip.way] = Math.max(lastLeft[trip.way], trip.start);
        this.make(course, bus, trip);
      }
      if (trip && !(trip.runsThrough && trip.way === 1)) continue;
      running.splice(running.indexOf(bus), 1);
      if (going.includes(bus) || this.isWorthTheDrive(bus)) orders.push({ offer: bus.offer, trips: bus.trips });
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

  /** The bus's next trip if it leaves no sooner than this, or undefined if that would keep it from its block or past its duty. */
  private tripAt(
    course: Course,
    { offer, way, firstCall, runsThrough }: Progress,
    earliest: EpochSeconds,
  ): AddedTrip | undefined {
    const { times } = this;
    const start = this.openAt(runsThrough ? earliest : onTheMinute(earliest));
    if (start === undefined) return undefined;
    const { pattern, timing } = this.shapeOf(course, way, firstCall, start);
    const trip = { pattern, timing, start, way, firstCall, runsThrough: runsThrough && start === earliest };
    const rejoins = offer.spell.trips[offer.next] as ScheduledRun | undefined;
    const end = endOf(trip);
    if (end > offer.spell.dutyUntil) return undefined;
    if (!rejoins) return trip;
    if (way === 1 && this.isLineOf(course, rejoins) && lastStop(trip) === firstStop(rejoins)) {
      const wait = rejoins.start - times.bus.dwellSeconds - end;
      const isLast = wait >= 0 && wait <= LONGEST_WAIT_TO_RUN_THROUGH && wait < this.cycleOf(course, start);
      if (isLast && this.openAt(start + wait) === start + wait) return { ...trip, start: start + wait, runsThrough: true };
    }
    return this.letsBusBack(offer, trip) ? trip : undefined;
  }

  private isWorthTheDrive({ offer, trips }: Progress): boolean {
    if (trips.length === 0) return false;
    const { times } = this;
    const { stop, time } = this.positionOf(offer);
    const rejoins = offer.spell.trips[offer.next] as ScheduledRun | undefined;
    const there = stop === undefined ? 0 : times.deadhead(stop, firstStop(trips[0]), time);
    const back = rejoins ? times.deadhead(lastStop(trips[trips.length - 1]), firstStop(rejoins), rejoins.start) : 0;
    return trips.reduce((sum, trip) => sum + durationOf(trip), 0) >= LEAST_WORK_SHARE * (there + back);
  }

  private progressAfter(course: Course, { offer, trips }: Order): Progress {
    const bus: Progress = { offer, trips: [], ready: 0, way: 0, firstCall: 0, runsThrough: false };
    for (const trip of trips) this.make(course, bus, trip);
    return bus;
  }

  private make(course: Course, bus: Progress, trip: AddedTrip): void {
    bus.trips.push(trip);
    [bus.way, bus.firstCall, bus.runsThrough] = [trip.way === 0 ? 1 : 0, 0, false];
    const rested = endOf(trip) + this.times.recovery(durationOf(trip));
    bus.ready = rested + this.times.deadhead(lastStop(trip), course.ways[bus.way].stops[0], rested);
  }
}
