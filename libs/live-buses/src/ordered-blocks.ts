import type { Block, BusChanges } from '#events';
import { metresBetween } from '#geo';
import type { ScheduledRun, Timetable } from '#schedule';
import type { Seconds } from '#time';
import { keyOf } from './bus-runs.js';
import { Course } from './course.js';
import { ASTRAY, LOCATING } from './parameters.js';

/** One trip that an ordered bus is to drive. */
export interface Leg {
  /** The same from plan to plan. */
  readonly key: string;
  readonly tripId: string;
  readonly isAdded: boolean;
  /** The run of the timetable that it is or replaces, and which its vehicle may name. */
  readonly runKey?: string;
  /** How much later than that run it is planned. */
  readonly shift: Seconds;
  readonly course: Course;
  readonly deadhead: Seconds;
  /** The pace at which the bus can get to it, over the straight line. */
  readonly secondsPerMetre: number;
}

export interface OrderedBlock {
  readonly id: string;
  /** Tells apart the blocks of two feeds or two days that have one id. */
  readonly key: string;
  readonly legs: readonly Leg[];
  /** The keys of its runs on the timetable, in order, and of those among them that it no longer drives. */
  readonly usual: readonly string[];
  readonly dropped: ReadonlySet<string>;
}

const keyOfRun = ({ trip, start }: ScheduledRun): string => keyOf(trip.feed, trip.id, start);

/** A plan's blocks, tied to the timetable. A trip that the timetable no longer fits is left out. */
export function orderedBlocks(timetable: Timetable, buses: BusChanges): OrderedBlock[] {
  const added = new Map(buses.added.map((trip) => [trip.id, trip]));
  const replaced = new Map(buses.cancelled.map((ref) => [ref.replacedBy, keyOf(ref.feed, ref.tripId, ref.start)]));
  const gone = new Set(buses.cancelled.filter((ref) => !ref.replacedBy).map((ref) => keyOf(ref.feed, ref.tripId, ref.start)));

  function legsOf({ duties }: Block, runs: readonly ScheduledRun[]): Leg[] {
    const legs: Leg[] = [];
    for (const { kind, feed, tripId, start, deadhead } of duties) {
      const trip = kind === 'new' ? added.get(tripId) : undefined;
      const run =
        runs.findLast((each) => each.trip.id === tripId && each.start <= start) ?? runs.find((each) => each.trip.id === tripId);
      const course = trip ? Course.ofNewTrip(timetable, trip) : run && Course.ofRun(timetable, run, start);
      if (!course) continue;
      const metres = legs.length > 0 ? metresBetween(legs[legs.length - 1].course.lastStop, course.stops[0]) : 0;
      const planned = metres > LOCATING.slack && deadhead > 0 ? deadhead / metres : Infinity;
      legs.push({
        key: keyOf(feed, tripId, start),
        tripId,
        isAdded: trip !== undefined,
        runKey: run ? keyOfRun(run) : replaced.get(tripId),
        shift: run ? start - run.start : 0,
        course,
        deadhead,
        secondsPerMetre: Math.min(ASTRAY.secondsPerMetre, planned),
      });
    }
    return legs;
  }

  return buses.blocks.map((block) => {
    const { feed = '', serviceDate = '', trips = [] } = block.usual ?? {};
    const runs = trips.flatMap(({ tripId, startTime }) => timetable.findRun(feed, tripId, serviceDate, startTime) ?? []);
    const usual = runs.map(keyOfRun);
    const dropped = new Set(usual.filter((key) => gone.has(key)));
    return { id: block.id, key: `${feed} ${serviceDate} ${block.id}`, legs: legsOf(block, runs), usual, dropped };
  });
}
