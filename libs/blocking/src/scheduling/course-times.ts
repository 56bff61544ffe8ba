import { entryOf } from '#collections';
import type { RunningTimes } from '#running-times';
import type { Run, ScheduledRun, Timing } from '#schedule';
import { HOUR, MINUTE, type EpochSeconds, type Seconds, type TimeWindow } from '#time';
import { patternOf } from '../course.js';
import { arrivalOf, durationOf, lastStop, type Course, type Offer, type Position } from '../model.js';

type Shape = Pick<Run, 'pattern' | 'timing'>;

export const onTheMinute = (time: EpochSeconds): EpochSeconds => Math.ceil(time / MINUTE) * MINUTE;

/** When trips along a course can run, and how long they take. */
export class CourseTimes {
  private readonly shapes = new WeakMap<Course, Map<number, Shape>>();
  private readonly turns = new WeakMap<Course, Int32Array>();

  /** Trips start only within the spans, which are in order. */
  constructor(
    readonly times: RunningTimes,
    readonly spans: readonly TimeWindow[],
  ) {}

  /** The whole minutes from the start of the first span to the end of the last. */
  get minuteCount(): number {
    return Math.max(0, this.minuteOf(this.spans[this.spans.length - 1].until));
  }

  timeOf(minute: number): EpochSeconds {
    return onTheMinute(this.spans[0].from) + minute * MINUTE;
  }

  /** The first minute that is no sooner than a time. */
  minuteOf(time: EpochSeconds): number {
    return Math.ceil((time - this.timeOf(0)) / MINUTE);
  }

  /** From the start of a trip of this length until its bus can leave on the other way. */
  turnaroundOf({ ways }: Course, way: 0 | 1, seconds: Seconds, start: EpochSeconds): Seconds {
    const rested = seconds + this.times.recovery(seconds);
    const { stops } = ways[way];
    return rested + this.times.deadhead(stops[stops.length - 1], ways[1 - way].stops[0], start + rested);
  }

  /** By minute, with the way in the lowest bit: the same for the soonest trip back after one that leaves then, or -1 if none may. */
  turnsOf(course: Course): Int32Array {
    return entryOf(this.turns, course, () => {
      const turns = new Int32Array(2 * this.minuteCount).fill(-1);
      let minutes: number[] = [];
      for (let minute = 0; minute < this.minuteCount; minute++) {
        const time = this.timeOf(minute);
        if (time % HOUR === 0) minutes = [];
        if (this.openAt(time) !== time) continue;
        for (const way of [0, 1] as const) {
          minutes[way] ??= Math.ceil(
            this.turnaroundOf(course, way, durationOf(this.shapeOf(course, way, 0, time)), time) / MINUTE,
          );
          turns[2 * minute + way] = 2 * (minute + minutes[way]) + 1 - way;
        }
      }
      return turns;
    });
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

  /** A new trip may not call at a station itself, or take no time, as some feeds' scheduled ones do. */
  isLineOf(course: Course, { pattern, timing }: ScheduledRun): boolean {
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
  openAt(time: EpochSeconds): EpochSeconds | undefined {
    for (const { from, until } of this.spans) if (time < until) return time >= from ? time : onTheMinute(from);
    return undefined;
  }

  shapeOf(course: Course, way: 0 | 1, firstCall: number, time: EpochSeconds): Shape {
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
