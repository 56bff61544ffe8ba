import { metresBetween } from '#geo';
import type { RunningTimes } from '#running-times';
import { endOf, type Run, type ScheduledRun, type StopIndex, type Timing } from '#schedule';
import { HOUR, MINUTE, type EpochSeconds, type Seconds, type TimeWindow } from '#time';
import { entryOf } from '#values';
import { patternOf } from './course.js';
import { arrivalOf, durationOf, firstStop, lastStop } from './model.js';
import type { AddedTrip, Course, Offer, Order, Position } from './model.js';
import { Slots } from './slots.js';

/** A bus is held at the end of a course until this share of the even headway has passed since the last one left. */
const HOLDING_SHARE = 0.8;
/** A bus waits this long at the most, so that its last trip runs through on to its own line. */
const LONGEST_WAIT_TO_RUN_THROUGH = 20 * MINUTE;

type Shape = Pick<Run, 'pattern' | 'timing'>;

/** A bus on its way through an offer. */
interface Progress {
  readonly offer: Offer;
  readonly trips: AddedTrip[];
  ready: EpochSeconds;
  way: 0 | 1;
  firstCall: number;
  runsThrough: boolean;
}

export interface OtherOrders {
  /** Orders on the course that stay as they are. New trips leave between theirs. */
  readonly beside?: readonly Order[];
  /** Orders whose buses go on from the trips that they have. */
  readonly begun?: readonly Order[];
}

const onTheMinute = (time: EpochSeconds): EpochSeconds => Math.ceil(time / MINUTE) * MINUTE;

/** Turns offers into trips. Each bus goes to and fro for as long as it can still get back to its block, at even headways. */
export class Scheduler {
  private readonly shapes = new WeakMap<Course, Map<number, Shape>>();

  /** Trips start only within the spans, which are in order. */
  constructor(
    readonly times: RunningTimes,
    readonly spans: readonly TimeWindow[],
  ) {}

  /** An offer that leaves no time for a trip gets no order. */
  ordersOf(course: Course, offers: readonly Offer[], { beside = [], begun = [] }: OtherOrders = {}): Order[] {
    if (offers.length + begun.length === 0 || this.spans.length === 0) return [];
    const isBack = ({ trips }: Order): boolean => trips.some(({ runsThrough, way }) => runsThrough && way === 1);
    const going = begun.filter((order) => !isBack(order)).map((order) => this.progressAfter(course, order));
    const coming = [...going, ...this.joined(course, offers)].sort((a, b) => b.ready - a.ready);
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
      if (bus.trips.length > 0) orders.push({ offer: bus.offer, trips: bus.trips });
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

  /** There and back, with the layovers. */
  cycleOf(course: Course, time: EpochSeconds): Seconds {
    const [out, back] = [durationOf(this.shapeOf(course, 0, 0, time)), durationOf(this.shapeOf(course, 1, 0, time))];
    return out + back + this.times.recovery(out) + this.times.recovery(back);
  }

  /** One way of a course at the running times of the outage's second hour, for comparing courses. */
  usualTiming(course: Course, way: 0 | 1): Timing {
    return this.shapeOf(course, way, 0, Math.min(this.spans[0].from + HOUR, this.spans[0].until)).timing;
  }

  /** Where and when the bus is free to start on the offer. */
  positionOf({ spell, first }: Offer): Position {
    const before = spell.trips[first - 1] as ScheduledRun | undefined;
    return before ? { stop: lastStop(before), time: arrivalOf(spell, before) + this.times.recovery(0) } : spell.position;
  }

  /** Each bus joins where the deadhead is shortest, allowing for the time that it would be held behind another. */
  private joined(course: Course, offers: readonly Offer[]): Progress[] {
    const { times } = this;
    const { stops } = times.timetable;
    const joins: { phase: Seconds; due: EpochSeconds }[] = [];
    const starts = offers.map((offer) => ({
      offer,
      ...this.positionOf(offer),
      due: offer.spell.trips[offer.next]?.start ?? offer.spell.dutyUntil,
    }));
    return starts
      .sort((a, b) => a.time - b.time)
      .flatMap(({ offer, stop, time, due }): Progress[] => {
        const opens = this.openAt(time);
        if (opens === undefined) return [];
        const cycle = this.cycleOf(course, this.spans[0].from + HOUR);
        const [before, rejoins] = [offer.first - 1, offer.next].map((i) => offer.spell.trips[i] as ScheduledRun | undefined);
        const bus: Progress = { offer, trips: [], ready: opens, way: 0, firstCall: 0, runsThrough: false };
        if (
          before &&
          !offer.spell.delays?.has(before) &&
          opens === time &&
          this.isLineOf(course, before) &&
          stop === course.ways[0].stops[0]
        ) {
          joins.push({ phase: time % cycle, due });
          return [{ ...bus, ready: endOf(before) + times.bus.dwellSeconds, runsThrough: true }];
        }
        const pace = times.roughPace(opens);
        const roughly = (from: StopIndex | undefined, to: StopIndex | undefined): Seconds =>
          from === undefined || to === undefined ? 0 : pace * metresBetween(stops[from], stops[to]);
        const others = joins.filter((join) => join.due > opens);
        const headway =
          cycle / starts.reduce((count, other) => count + Number(other.time < opens + cycle / 2 && other.due > opens), 0);
        let [least, phase] = [Infinity, 0];
        for (const way of [0, 1] as const) {
          const { pattern, timing } = this.shapeOf(course, way, 0, opens);
          const last = pattern.stops.length - 1;
          const latestEnd = due - roughly(pattern.stops[last], rejoins && firstStop(rejoins));
          for (let call = 0; call < last; call++) {
            const arrives = Math.max(opens, time + roughly(stop, pattern.stops[call]));
            const rides = timing.arrivals[last] - timing.departures[call];
            if (arrives >= least || arrives + rides + times.recovery(rides) > latestEnd) continue;
            const at = (arrives - timing.departures[call] + (way * cycle) / 2) % cycle;
            let gap = headway;
            for (const other of others) gap = Math.min(gap, Math.abs(at - other.phase), cycle - Math.abs(at - other.phase));
            // A bus with time for one trip alone should make it a long one.
            const isOnly = arrives + rides + cycle / 2 > due;
            const lost = (isOnly ? due - rides : arrives) + headway - gap;
            if (lost < least) [least, phase, bus.way, bus.firstCall] = [lost, at, way, call];
          }
        }
        if (least === Infinity) return [];
        joins.push({ phase, due });
        bus.ready = time + (stop === undefined ? 0 : times.deadhead(stop, course.ways[bus.way].stops[bus.firstCall], time));
        return [bus];
      });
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

  /** A new trip may not call at a station itself, or take no time, as some feeds' scheduled ones do. */
  private isLineOf(course: Course, { pattern, timing }: ScheduledRun): boolean {
    const { stops } = this.times.timetable;
    return (
      course.kind === 'extension' &&
      !course.trunkCalls &&
      pattern.route === course.route &&
      durationOf({ timing }) >= pattern.stops.length &&
      pattern.stops.every((stop) => stops[stop].boardable)
    );
  }

  /** The first moment from this time on at which a trip may start. */
  private openAt(time: EpochSeconds): EpochSeconds | undefined {
    for (const { from, until } of this.spans) if (time < until) return time >= from ? time : onTheMinute(from);
    return undefined;
  }

  private shapeOf(course: Course, way: 0 | 1, firstCall: number, time: EpochSeconds): Shape {
    const hour = Math.floor(time / HOUR) - Math.floor(this.spans[0].from / HOUR);
    const known = entryOf(this.shapes, course, () => new Map<number, Shape>());
    const key = (hour * 2 + way) * 4096 + firstCall;
    let shape = known.get(key);
    if (!shape) {
      const pattern = firstCall === 0 ? course.ways[way] : patternOf(course.route, course.ways[way].stops.slice(firstCall));
      known.set(key, (shape = { pattern, timing: this.times.timing(pattern.stops, time) }));
    }
    return shape;
  }
}
