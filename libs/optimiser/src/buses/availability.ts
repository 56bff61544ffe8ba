import { arrivalOf, durationOf, firstStop, lastStop, operatorOf, type Course, type Offer, type Spell } from '#blocking';
import { entryOf } from '#collections';
import { metresBetween } from '#geo';
import type { StopIndex } from '#schedule';
import { HOUR, MINUTE, type EpochSeconds, type Seconds } from '#time';
import type { Model } from '../model.js';
import { OFFERS } from '../parameters.js';
import { secondsIn } from '../survey/scale.js';

/** By a position among a spell's trips: the minute from which the bus is of use if it leaves there, and until which if it is back. */
export interface Minutes {
  readonly free: readonly number[];
  readonly due: readonly number[];
}

/** What it takes buses to work on one course. */
interface Access {
  /** The rough deadheads between a stop and the nearest call, at which a bus can join, and the nearest end, from which it leaves. */
  readonly deadheads: Map<StopIndex, { to: Seconds; from: Seconds }>;
  readonly setUp: Seconds;
  readonly minutes: Map<Spell, Minutes>;
}

/** Roughly when each bus could be at work on each course, in minutes from the start of the survey. The scheduler knows exactly. */
export class Availability {
  /** No minute is later. */
  readonly lastMinute: number;
  private readonly accesses = new WeakMap<Course, Access>();
  private readonly pace: number;
  private readonly until: EpochSeconds;
  private readonly seconds: Seconds;

  constructor(
    private readonly model: Model,
    private readonly keepsOperators: boolean,
  ) {
    const { times, spans } = model.problem.scheduler;
    this.pace = times.roughPace(spans[0].from + HOUR);
    this.until = spans[spans.length - 1].until;
    this.seconds = secondsIn(spans);
    this.lastMinute = Math.ceil((this.until + OFFERS.lag - model.origin) / MINUTE);
  }

  mayWorkFor(spell: Spell, operator: string): boolean {
    return !this.keepsOperators || spell.operator === undefined || spell.operator === operator;
  }

  mayRun(spell: Spell, { route }: Course): boolean {
    return this.mayWorkFor(spell, operatorOf(this.model.problem.scheduler.times.timetable.routes[route]));
  }

  /** They cover the positions up to the end of the outage, and none where the bus may not run the course. */
  minutesOf(spell: Spell, course: Course): Minutes {
    const access = this.accessOf(course);
    let minutes = access.minutes.get(spell);
    if (minutes) return minutes;
    const { trips, position, dutyUntil } = spell;
    const [free, due]: number[][] = [[], []];
    const mayRun = this.mayRun(spell, course);
    for (let i = 0; mayRun && i <= trips.length && (i === 0 || trips[i - 1].start < this.until); i++) {
      const [time, stop] = i > 0 ? [arrivalOf(spell, trips[i - 1]), lastStop(trips[i - 1])] : [position.time, position.stop];
      free.push(this.minuteOf(time + access.setUp + (stop === undefined ? 0 : this.deadheadsOf(access, course, stop).to)));
      due.push(
        this.minuteOf(i < trips.length ? trips[i].start - this.deadheadsOf(access, course, firstStop(trips[i])).from : dutyUntil),
      );
    }
    access.minutes.set(spell, (minutes = { free, due }));
    return minutes;
  }

  /** The minutes from and until which an offer puts its bus on a course. */
  spanOf({ spell, first, next }: Offer, course: Course): [from: number, until: number] {
    const { free, due } = this.minutesOf(spell, course);
    const from = free[first] ?? this.lastMinute;
    return [from, Math.max(from, due[next] ?? this.lastMinute)];
  }

  /** Over the whole outage. */
  meanBusesOn(course: Course, assigned: readonly { course: Course; offer: Offer }[]): number {
    const spans = assigned.filter((each) => each.course === course).map(({ offer }) => this.spanOf(offer, course));
    return (MINUTE * spans.reduce((sum, [from, until]) => sum + until - from, 0)) / this.seconds;
  }

  private minuteOf(time: EpochSeconds): number {
    return Math.max(0, Math.min(this.lastMinute, Math.round((time - this.model.origin) / MINUTE)));
  }

  private accessOf(course: Course): Access {
    return entryOf(this.accesses, course, () => ({
      setUp: OFFERS.setUpShare * durationOf({ timing: this.model.problem.scheduler.usualTiming(course, 0) }),
      deadheads: new Map(),
      minutes: new Map(),
    }));
  }

  private deadheadsOf({ deadheads }: Access, course: Course, stop: StopIndex): { to: Seconds; from: Seconds } {
    let found = deadheads.get(stop);
    if (!found) {
      const { stops } = this.model.problem.scheduler.times.timetable;
      const seconds = course.ways[0].stops.map((call) => this.pace * metresBetween(stops[stop], stops[call]));
      deadheads.set(stop, (found = { to: Math.min(...seconds), from: Math.min(seconds[0], seconds[seconds.length - 1]) }));
    }
    return found;
  }
}
