import type { EpochSeconds, Seconds } from '#time';
import type { Identity } from './identity.js';
import type { Leg } from './ordered-blocks.js';
import { ASTRAY } from './parameters.js';
import { isFresh, type Sighting } from './positions.js';
import { Progress } from './progress.js';
import type { TripState } from './scheduled-trips.js';

/** A report from a bus that should be on its way to a trip, or on it. */
interface Doubt {
  readonly leg: string;
  readonly at: EpochSeconds;
  /** From where it should be. */
  readonly metres: number;
}

/** Follows one vehicle through the orders of one block. */
export class OrderedBus {
  private progress?: Progress;
  private doubts: Doubt[] = [];

  constructor(readonly vehicle: Identity) {}

  /** Gives the added trip that this report shows the bus to be astray from, if any. Silence shows nothing. */
  hear(legs: readonly Leg[], { at, point, run, report }: Sighting): Leg | undefined {
    if (!point || at <= (this.progress?.fix.at ?? -Infinity)) return undefined;
    if (!this.progress || this.progress.isBrokenBy({ at, point })) {
      [this.progress, this.doubts] = [new Progress({ at, point }), []];
      return undefined;
    }
    this.progress.advance(legs, { at, point }, run?.key);
    const [leg, delay] = [...this.delaysByPosition(legs)].find(([{ isAdded }]) => isAdded) ?? [];
    if (!leg || !this.isAstray(this.progress, legs, leg, delay!, report.tripId === leg.tripId)) return undefined;
    this.doubts = [];
    return leg;
  }

  /** For the trips that it has not finished. A bus whose position is unknown takes the delay that the agency predicts. */
  delays(
    legs: readonly Leg[],
    sighting: Sighting | undefined,
    trips: ReadonlyMap<string, TripState>,
    now: EpochSeconds,
  ): Map<Leg, Seconds> {
    if (sighting?.point && isFresh(sighting, now)) return this.delaysByPosition(legs);
    const delayOf = ({ runKey = '' }: Leg): Seconds | undefined => trips.get(runKey)?.delay;
    const leg = legs.findLast((each) => each.course.start <= now && delayOf(each) !== undefined);
    return leg ? passedOn(legs, leg, delayOf(leg)! - leg.shift) : new Map<Leg, Seconds>();
  }

  /** Whether it has been seen to finish the trip. */
  isPast(legs: readonly Leg[], leg: Leg): boolean {
    return this.progress !== undefined && leg.course.start < (this.progress.currentOf(legs)?.course.start ?? Infinity);
  }

  private delaysByPosition(legs: readonly Leg[]): Map<Leg, Seconds> {
    const current = this.progress?.currentOf(legs);
    return current && this.progress!.canJudge(current)
      ? passedOn(legs, current, this.progress!.delayOn(current))
      : new Map<Leg, Seconds>();
  }

  /** A bus that is held up on its route, finishing an earlier trip, or signed on to this one, is only late until that is hopeless. */
  private isAstray(progress: Progress, legs: readonly Leg[], leg: Leg, delay: Seconds, isSignedOn: boolean): boolean {
    const { at } = progress.fix;
    const isMakingWay = progress.isDriving(leg) && progress.advancedAt === at;
    const off = progress.currentOf(legs) === leg && !isSignedOn ? progress.metresOff(leg) : undefined;
    const metres = off ?? NaN;
    const earlier = delay <= 0 || isMakingWay ? [] : this.doubts.filter((doubt) => doubt.leg === leg.key);
    const oldest = earlier.findLastIndex(
      (doubt, i) => at - doubt.at >= ASTRAY.evidence && earlier.length - i >= ASTRAY.fewestReports - 1,
    );
    this.doubts = [...earlier.slice(Math.max(0, oldest)), { leg: leg.key, at, metres }];
    if (oldest < 0) return false;
    const comesNoNearer = this.doubts.every((doubt) => doubt.metres - metres < ASTRAY.nearer);
    return delay >= ASTRAY.hopelessDelay || (delay >= ASTRAY.delay && comesNoNearer);
  }
}

/** Each layover makes up for some of the delay. */
function passedOn(legs: readonly Leg[], first: Leg, delay: Seconds): Map<Leg, Seconds> {
  const delays = new Map([[first, delay]]);
  let freeAt = first.course.end + delay;
  for (const leg of legs.slice(legs.indexOf(first) + 1)) {
    delays.set(leg, Math.max(0, freeAt + leg.deadhead - leg.course.start));
    freeAt = leg.course.end + delays.get(leg)!;
  }
  return delays;
}
