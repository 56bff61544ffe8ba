import type { EpochSeconds } from '#time';
import { isRetiming, missedIn, type Assignment } from './assignment.js';

/** One way in which a bus's day is not as on its timetable. */
export interface Deviation {
  /** Tells it from any other, and stays the same from plan to plan. */
  readonly key: string;
  readonly kind: 'new' | 'retimed' | 'missed';
  /** When the driver must first act on it: the start of the deadhead, or the usual departure if that is sooner. */
  readonly actAt: EpochSeconds;
  readonly start: EpochSeconds;
  readonly end: EpochSeconds;
}

export function deviationsOf(assignment: Assignment | undefined): Deviation[] {
  if (!assignment) return [];
  const trips = assignment.block.duties.flatMap((trip): Deviation[] => {
    const { kind, feed, tripId, start, end, deadhead } = trip;
    if (kind === 'scheduled') return [];
    const usualStart = assignment.retimed.find((run) => isRetiming(run, trip))?.start ?? start;
    return [{ key: `${feed} ${tripId} ${start}`, kind, actAt: Math.min(start - deadhead, usualStart), start, end }];
  });
  const missed = missedIn(assignment).map(({ feed, tripId, start, end }): Deviation => ({
    key: `${feed} ${tripId} ${start} missed`,
    kind: 'missed',
    actAt: start,
    start,
    end,
  }));
  return [...trips, ...missed].sort((a, b) => a.actAt - b.actAt);
}

/** When the last of its deviations is over. */
export const endOf = (assignment: Assignment | undefined): EpochSeconds =>
  Math.max(0, ...deviationsOf(assignment).map(({ end }) => end));

export interface Difference {
  /** The first moment at which the driver must do otherwise. */
  readonly from: EpochSeconds;
  /** The driver has less to do, and no new work from then on. */
  readonly isStandDown: boolean;
}

/**
 * What a driver who has one assignment must be told, to work another. It is too late to ask for a trip that has left, but not to
 * call one off, and what is over does not count: so neither time passing nor a plan forgetting its past makes a difference.
 */
export function differenceOf(held: Assignment | undefined, wanted: Assignment, now: EpochSeconds): Difference | undefined {
  const [before, after] = [deviationsOf(held), deviationsOf(wanted)];
  const [beforeKeys, afterKeys] = [before, after].map((all) => new Set(all.map(({ key }) => key)));
  const dropped = before.filter(({ key, end }) => end > now && !afterKeys.has(key));
  const gained = after.filter(({ key, start }) => start > now && !beforeKeys.has(key));
  if (dropped.length + gained.length === 0) return undefined;
  const first = Math.min(...[...dropped, ...gained].map(({ actAt }) => actAt));
  // A bus that is on a trip of both assignments finishes it, whatever it misses meanwhile.
  const shared = after.find(
    ({ key, kind, actAt, end }) => kind !== 'missed' && beforeKeys.has(key) && actAt <= first && first < end,
  );
  const from = shared?.end ?? first;
  const isWork = ({ kind, start }: Deviation): boolean => kind === 'new' && start >= from;
  // A bus that is called back may have to miss a trip or leave late on its way.
  const isCalledBack = dropped.some(({ kind }) => kind === 'new');
  return { from, isStandDown: !after.some(isWork) && (isCalledBack || gained.length === 0) };
}
