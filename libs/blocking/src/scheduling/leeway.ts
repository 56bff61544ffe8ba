import { metresBetween } from '#geo';
import { endOf, type ScheduledRun, type StopIndex } from '#schedule';
import { HOUR, MINUTE, type EpochSeconds, type Seconds } from '#time';
import { durationOf, firstStop, type Course, type Offer } from '../model.js';
import type { CourseTimes } from './course-times.js';
import { SPACING } from './parameters.js';

/** A place and time at which a bus can begin its trips. */
export interface Join {
  readonly way: 0 | 1;
  readonly call: number;
  /** Riders stay on board from its scheduled trip, so it cannot wait. */
  readonly runsThrough: boolean;
  readonly time: EpochSeconds;
  readonly deadhead: Seconds;
  /** A rough deadhead needs no search of the road map. */
  readonly isRough: boolean;
  /** The minutes from the start of the way to the call, and the share of the way that is left. */
  readonly offset: number;
  readonly share: number;
  /** From leaving the call until it can leave on the other way. */
  readonly turnsAfter: number;
}

/** What an offer leaves a bus free to do on a course. */
export class Leeway {
  /** By way, in order of their calls. */
  readonly joins: Join[] = [];
  /** By way: the last minute at which a trip lets the bus get back in time. */
  readonly lastMinutes: readonly number[];
  /** The start of a last trip that runs through on to the bus's own line. */
  readonly throughAt?: EpochSeconds;

  /** `goesOn` is for a bus that is already on the course. */
  constructor(
    private readonly courseTimes: CourseTimes,
    readonly course: Course,
    readonly offer: Offer,
    goesOn?: { way: 0 | 1; ready: EpochSeconds },
  ) {
    const { times } = courseTimes;
    const [before, rejoins] = [offer.first - 1, offer.next].map((i) => offer.spell.trips[i] as ScheduledRun | undefined);
    const { stop, time } = goesOn ? { stop: undefined, time: goesOn.ready } : courseTimes.positionOf(offer);
    const opens = courseTimes.openAt(time);
    this.lastMinutes = ([0, 1] as const).map((way) => (opens === undefined ? -1 : this.lastMinuteOf(way, rejoins, opens)));
    if (opens === undefined) return;
    if (rejoins && courseTimes.isLineOf(course, rejoins) && course.ways[1].stops.at(-1) === firstStop(rejoins)) {
      const ends = rejoins.start - times.bus.dwellSeconds;
      const startFor = (hour: EpochSeconds): EpochSeconds => ends - durationOf(courseTimes.shapeOf(course, 1, 0, hour));
      const start = startFor(startFor(ends));
      if (courseTimes.openAt(start) === start && startFor(start) === start) this.throughAt = start;
    }
    if (goesOn) {
      this.joins.push(this.joinAt(goesOn.way, 0, time, 0));
      return;
    }

    const isOnLine = before && !offer.spell.delays?.has(before) && courseTimes.isLineOf(course, before);
    if (isOnLine && opens === time && stop === course.ways[0].stops[0])
      this.joins.push({ ...this.joinAt(0, 0, endOf(before) + times.bus.dwellSeconds, 0), runsThrough: true });
    const { stops } = times.timetable;
    const pace = times.roughPace(opens);
    const roughly = (to: StopIndex): Seconds => (stop === undefined ? 0 : pace * metresBetween(stops[stop], stops[to]));
    for (const way of [0, 1] as const) {
      const { pattern, timing } = courseTimes.shapeOf(course, way, 0, opens);
      // A later call is of use only where it catches a trip that the bus would miss at an earlier one.
      for (
        let call = 0, soonest = Infinity;
        timing.departures[call] < (1 - SPACING.leastShare) * durationOf({ timing });
        call++
      ) {
        const deadhead = roughly(pattern.stops[call]);
        const leaves = Math.max(opens, time + deadhead) - timing.departures[call];
        if (leaves > soonest - MINUTE) continue;
        soonest = leaves;
        this.joins.push({ ...this.joinAt(way, call, time, deadhead), isRough: stop !== undefined });
      }
    }
  }

  /** Takes a join's deadhead from the running times. It gives whether the bus can still leave at that minute. */
  confirms(join: Join, minute: number): boolean {
    if (!join.isRough) return true;
    const { courseTimes, course, joins } = this;
    const { stop, time } = courseTimes.positionOf(this.offer);
    const deadhead = courseTimes.times.deadhead(stop!, course.ways[join.way].stops[join.call], time);
    const exact = (joins[joins.indexOf(join)] = this.joinAt(join.way, join.call, time, deadhead));
    return courseTimes.minuteOf(exact.time) <= minute;
  }

  private joinAt(way: 0 | 1, call: number, free: EpochSeconds, deadhead: Seconds): Join {
    const { courseTimes, course } = this;
    const time = Math.max(free + deadhead, courseTimes.spans[0].from);
    const { timing } = courseTimes.shapeOf(course, way, 0, time);
    const [whole, passed] = [durationOf({ timing }), timing.departures[call]];
    const turnsAfter = courseTimes.turnaroundOf(course, way, whole - passed, time) / MINUTE;
    const [offset, share] = [Math.round(passed / MINUTE), 1 - passed / whole];
    return { way, call, runsThrough: false, time, deadhead, isRough: false, offset, share, turnsAfter };
  }

  private lastMinuteOf(way: 0 | 1, rejoins: ScheduledRun | undefined, opens: EpochSeconds): number {
    const { courseTimes, course, offer } = this;
    const { times, spans } = courseTimes;
    const { stops } = course.ways[way];
    const due = rejoins ? rejoins.start - times.deadhead(stops[stops.length - 1], firstStop(rejoins), rejoins.start) : Infinity;
    // A trip takes the time of the hour in which it starts.
    let start = Math.min(due, offer.spell.dutyUntil, spans[spans.length - 1].until - 1);
    while (start >= opens - MINUTE) {
      const seconds = durationOf(courseTimes.shapeOf(course, way, 0, start));
      const latest = Math.min(start, offer.spell.dutyUntil - seconds, due - seconds - times.recovery(seconds));
      const hourStart = start - (start % HOUR);
      if (latest >= hourStart) return Math.floor((latest - courseTimes.timeOf(0)) / MINUTE);
      start = hourStart - 1;
    }
    return -1;
  }
}
