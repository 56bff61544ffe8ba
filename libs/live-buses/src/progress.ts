import { metresBetween, type Point } from '#geo';
import { MINUTE, type EpochSeconds, type Seconds } from '#time';
import type { Leg } from './ordered-blocks.js';
import { ASTRAY, LOCATING, REPORTS } from './parameters.js';

export interface Fix {
  readonly at: EpochSeconds;
  readonly point: Point;
}

/** A bus may seem to fall back by this much along its route, or end its trip this far short of the last stop. */
const TOLERANCE: Seconds = MINUTE;

/** How far one vehicle has come through the trips of its orders, going by its positions alone. Use one for each unbroken watch. */
export class Progress {
  /** The trips that start before this are behind it. */
  private doneBefore: EpochSeconds = -Infinity;
  /** The trip that it has been seen to drive, and the last place on it. */
  private driving?: { readonly key: string; readonly due: EpochSeconds; readonly at: EpochSeconds };
  private readonly since: EpochSeconds;
  /** Where it last was before it moved. */
  private origin: Fix;

  constructor(public fix: Fix) {
    this.since = fix.at;
    this.origin = fix;
  }

  /** Whether a report comes so long after the last that the bus may have done anything in between. */
  isBrokenBy({ at }: Fix): boolean {
    return at - this.fix.at > REPORTS.positionLife;
  }

  /** The trip that it is on or should go to next. One that began before the watch, and was not seen, is taken to run to time. */
  currentOf(legs: readonly Leg[]): Leg | undefined {
    const isOpen = ({ course }: Leg): boolean =>
      course.start >= this.doneBefore && (course.start >= this.since || course.end > this.fix.at);
    return legs.find((leg) => this.isDriving(leg)) ?? legs.find(isOpen);
  }

  isDriving({ key }: Leg): boolean {
    return this.driving?.key === key;
  }

  /** Whether the watch can tell how the bus is doing on its current trip. */
  canJudge(leg: Leg): boolean {
    return this.isDriving(leg) || leg.course.start >= this.since;
  }

  /** For the current trip. Before it starts, this is the least that the delay can be. */
  delayOn(leg: Leg): Seconds {
    const { at, point } = this.fix;
    if (this.isDriving(leg)) {
      const { due, at: seenAt } = this.driving!;
      const expected = due + at - seenAt;
      // It may be waiting at a stop, as planned.
      const here = Math.min(leg.course.locate(point, expected) ?? due, expected);
      return at < leg.course.start ? 0 : at - Math.max(due, here);
    }
    const metres = Math.max(0, metresBetween(point, leg.course.stops[0]) - LOCATING.atStop);
    return Math.max(0, Math.round(at + metres * leg.secondsPerMetre - leg.course.start));
  }

  /** How far it is from the stop that it should come to next, or undefined if it is where it should be, however late. */
  metresOff(leg: Leg): number | undefined {
    const { point } = this.fix;
    if (!this.isDriving(leg)) {
      const metres = metresBetween(point, leg.course.stops[0]);
      return metres > LOCATING.slack ? metres : undefined;
    }
    const { due } = this.driving!;
    const isOnRoute = (leg.course.locate(point, due) ?? -Infinity) >= due - TOLERANCE;
    return isOnRoute ? undefined : metresBetween(point, leg.course.stopAfter(due));
  }

  /** When it last went forward on its trip. */
  get advancedAt(): EpochSeconds {
    return this.driving?.at ?? -Infinity;
  }

  /** `runKey` is the trip of the timetable that the vehicle names. */
  advance(legs: readonly Leg[], fix: Fix, runKey: string | undefined): void {
    const gap = fix.at - this.fix.at;
    this.fix = fix;
    const hasMoved = metresBetween(this.origin.point, fix.point) >= LOCATING.move;
    const current = this.currentOf(legs);
    if (hasMoved && !(current && this.goesAlong(current))) {
      const left = current && this.isDriving(current) ? current.course.end - this.driving!.due : Infinity;
      // The arrival may have fallen between two reports.
      if (left <= gap + TOLERANCE) this.finish(current!);
      this.findOther(legs);
    }
    if (hasMoved) this.origin = fix;
    const leg = this.currentOf(legs);
    if (leg && (this.hasArrived(leg) || this.hasLeft(leg, runKey))) this.finish(leg);
  }

  private finish(leg: Leg): void {
    this.doneBefore = leg.course.start + 1;
    this.driving = undefined;
  }

  /** An added trip that the bus is known to owe is not passed over: that the bus is elsewhere is the evidence against it. */
  private findOther(legs: readonly Leg[]): void {
    const current = this.currentOf(legs);
    const owed = legs.find((leg) => leg.isAdded && leg.course.start >= this.doneBefore && this.canJudge(leg));
    const { at } = this.fix;
    const candidates = legs.filter(
      ({ course }) =>
        course.start >= this.doneBefore &&
        course.start <= (owed?.course.start ?? Infinity) &&
        course.end + ASTRAY.hopelessDelay > at,
    );
    const timeFrom = ({ course }: Leg): Seconds => Math.max(0, course.start - at, at - course.end);
    candidates.sort((a, b) => Number(b === current) - Number(a === current) || timeFrom(a) - timeFrom(b));
    candidates.some((leg) => this.goesAlong(leg));
  }

  /** Takes the bus to be on the trip if its last move was forward along it. On its way to the first stop it may go backward. */
  private goesAlong(leg: Leg): boolean {
    const { at, point } = this.fix;
    const expected = this.isDriving(leg) ? this.driving!.due + at - this.driving!.at : at;
    const due = leg.course.locate(point, expected);
    if (due === undefined || (at - due < LOCATING.earliest && !this.isDriving(leg))) return false;
    const before = leg.course.locate(this.origin.point, due - (at - this.origin.at));
    if (before === undefined || due <= before) return false;
    this.driving = { key: leg.key, due, at };
    this.doneBefore = leg.course.start;
    return true;
  }

  private hasArrived(leg: Leg): boolean {
    return this.isDriving(leg) && leg.course.isAtEnd(this.fix.point, this.driving!.due);
  }

  /** A trip of the timetable whose time is up holds the bus only while it is seen on it. */
  private hasLeft(leg: Leg, runKey: string | undefined): boolean {
    const { at } = this.fix;
    if (leg.isAdded || at <= leg.course.end) return false;
    if (this.isDriving(leg) && at - this.advancedAt <= REPORTS.positionLife) return false;
    return runKey !== leg.runKey || this.metresOff(leg) !== undefined;
  }
}
