import { groupBy, groupsOf } from '#collections';
import { lineKey, type Timetable } from '#schedule';
import type { EpochSeconds } from '#time';
import type { BusRun } from './bus-runs.js';
import { MISSING } from './parameters.js';
import type { TripState } from './scheduled-trips.js';

export interface Evidence {
  readonly states: ReadonlyMap<string, TripState>;
  readonly wasReported: (run: BusRun) => boolean;
  /** Since when the feeds have been heard without a break. */
  readonly since: EpochSeconds;
}

const blockOf = ({ trip, key }: BusRun): string => (trip.blockId === undefined ? key : `${trip.feed}/${trip.blockId}`);

/**
 * The trips that are well overdue and that no vehicle has reported. Many feeds leave out some lines, or the buses of a
 * contractor, so a trip is missing only where nearly all others of its line and of its operator are reported.
 */
export function findMissing({ routes }: Timetable, runs: readonly BusRun[], evidence: Evidence, now: EpochSeconds): BusRun[] {
  const { states, wasReported, since } = evidence;
  if (now - since < MISSING.overdue) return [];
  const isExpected = (run: BusRun): boolean => run.trip.frequency !== 'headway' && !states.get(run.key)?.isCancelled;
  const watched = runs.filter(
    (run) => run.start + MISSING.overdue <= now && run.end >= since + MISSING.overdue && isExpected(run),
  );
  const lineKeys = routes.map(lineKey);
  const lines = groupBy(watched, ({ pattern }) => lineKeys[pattern.route]);
  const covered = [...lines.values()].filter((line) => line.some(wasReported)).flat();
  // A bus that is still on an earlier trip of the block is late.
  const onRoad = [...states.values()].filter(({ isReported }) => isReported);
  const driven = new Set(onRoad.map(({ run }) => blockOf(run)));
  // So may any late bus of the line be, since a feed's blocks are often absent. In a jam, all are as late as most.
  const delays = onRoad.map(({ delay = 0 }) => delay).sort((a, b) => a - b);
  const byLine = groupBy(onRoad, ({ run }) => lineKeys[run.pattern.route]);
  const isOverdue = ({ start, pattern }: BusRun): boolean => {
    const own = byLine.get(lineKeys[pattern.route])?.map(({ delay = 0 }) => delay) ?? [];
    return start + Math.max(delays[delays.length >> 1] + MISSING.overdue, ...own.map((delay) => delay + MISSING.margin)) <= now;
  };
  const isLineCovered = (run: BusRun): boolean => {
    const others = lines.get(lineKeys[run.pattern.route])!.filter((other) => blockOf(other) !== blockOf(run));
    return others.length > 0 && others.filter(wasReported).length >= MISSING.lineShare * others.length;
  };
  const underWay = covered.filter(({ end }) => now < end);
  return groupsOf(underWay, ({ pattern }) => `${routes[pattern.route].feed}/${routes[pattern.route].agencyId}`).flatMap((own) => {
    const reported = own.filter((run) => driven.has(blockOf(run))).length;
    if (reported === 0 || reported < MISSING.operatorShare * (own.length - 1)) return [];
    return own.filter((run) => !wasReported(run) && !driven.has(blockOf(run)) && isOverdue(run) && isLineCovered(run));
  });
}
