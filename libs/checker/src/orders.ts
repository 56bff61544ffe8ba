import { groupBy } from '#collections';
import type { Block, BlockTrip, RunRef } from '#events';
import { endOf, type ScheduledRun, type StopIndex, type Timetable } from '#schedule';
import type { EpochSeconds, Seconds } from '#time';
import { isSpare } from './fleet.js';
import { broken, type Check, type Submission } from './submission.js';
import { leastBetween } from './trips.js';

/** One trip of a bus's day, as the published trips have it. */
interface Leg {
  readonly id: string;
  readonly start: EpochSeconds;
  readonly end: EpochSeconds;
  readonly from: StopIndex;
  readonly to: StopIndex;
  readonly operator: string;
  /** The trip of its own block that it makes. */
  readonly own?: ScheduledRun;
  readonly isNew: boolean;
}

/** A scheduled trip's id is unique only within its feed. */
const keyOf = ({ feed, tripId, start }: Pick<BlockTrip | RunRef, 'feed' | 'tripId' | 'start'>): string =>
  `${feed}/${tripId} ${start}`;
const keyOfRun = ({ trip, start }: ScheduledRun): string => keyOf({ feed: trip.feed, tripId: trip.id, start });

function usualRunsOf(timetable: Timetable, { usual }: Block): ScheduledRun[] {
  return (
    usual?.trips.flatMap(({ tripId, startTime }) => timetable.findRun(usual.feed, tripId, usual.serviceDate, startTime) ?? []) ??
    []
  );
}

/** Each new trip is in one bus's orders, and each scheduled trip that changes is on the block of one bus that is told. */
export const everyTripHasOneBus: Check = ({ times: { timetable }, buses }) => {
  const byNewTrip = groupBy(
    buses.blocks.flatMap(({ duties }) => duties.filter(({ kind }) => kind === 'new')),
    ({ tripId }) => tripId,
  );
  const byRun = groupBy(
    buses.blocks.flatMap((block) => usualRunsOf(timetable, block)),
    keyOfRun,
  );
  const names = groupBy(buses.blocks, ({ id, usual }) => `${usual?.feed} ${usual?.serviceDate} ${id}`);
  const isMisnamed = (block: Block): boolean => {
    const runs = usualRunsOf(timetable, block);
    if (isSpare(block)) return false;
    if (runs.length === 0 || runs.length !== block.usual?.trips.length) return true;
    return !block.id.startsWith('inferred-') && runs.some(({ trip }) => trip.blockId !== block.id);
  };
  return [
    ...buses.added
      .filter(({ id }) => byNewTrip.get(id)?.length !== 1)
      .map(({ id }) => `Trip ${id} does not have exactly one bus.`),
    ...[...buses.cancelled, ...buses.retimed]
      .filter((ref) => byRun.get(keyOf(ref))?.length !== 1)
      .map(({ tripId }) => `Trip ${tripId} is changed, but not by one bus's orders.`),
    ...[...names.values()].filter(({ length }) => length > 1).map(([{ id }]) => `Bus ${id} has two sets of orders.`),
    ...buses.blocks.filter(isMisnamed).map(({ id }) => `Bus ${id} is neither a block of the timetable nor a spare.`),
  ].map(broken);
};

/** The bus's whole day: what is left of its block, and its new trips. */
function legsOf({ times: { timetable }, buses }: Submission, block: Block, usual: readonly ScheduledRun[]): Leg[] {
  const cancelled = new Map(buses.cancelled.map((ref) => [keyOf(ref), ref.replacedBy]));
  const delays = new Map(buses.retimed.map((ref) => [keyOf(ref), ref.delay]));
  const kept = usual
    .filter((run) => !cancelled.has(keyOfRun(run)))
    .map((own): Leg => {
      const [{ stops }, delay] = [own.pattern, delays.get(keyOfRun(own)) ?? 0];
      return {
        id: own.trip.id,
        start: own.start + delay,
        end: endOf(own) + delay,
        from: stops[0],
        to: stops[stops.length - 1],
        operator: block.operator,
        own,
        isNew: false,
      };
    });
  const ordered = new Set(block.duties.filter(({ kind }) => kind === 'new').map(({ tripId }) => tripId));
  const added = buses.added
    .filter(({ id }) => ordered.has(id))
    .flatMap(({ id, feed, routeId, calls }): Leg[] => {
      const [from, to] = [calls[0], calls[calls.length - 1]].map(({ stopId }) => timetable.findStop(feed, stopId)?.index);
      const own = usual.find((run) => cancelled.get(keyOfRun(run)) === id);
      const operator = own ? block.operator : `${feed}:${timetable.findRoute(feed, routeId)?.agencyId}`;
      return from === undefined || to === undefined
        ? []
        : [{ id, start: calls[0].departure, end: calls[calls.length - 1].arrival, from, to, operator, own, isNew: true }];
    });
  return [...kept, ...added].sort((a, b) => a.start - b.start);
}

function faultsOf(submission: Submission, block: Block): string[] {
  const { times, limits, from } = submission;
  const { overtimeSeconds, longestPauseSeconds } = times.bus;
  const usual = usualRunsOf(times.timetable, block);
  const legs = legsOf(submission, block, usual);
  const canReach = (before: Leg, leg: Leg): boolean => {
    const [a, b] = [before.own, leg.own];
    const isUsualLink =
      a && b && usual[usual.indexOf(a) + 1] === b && before.to === a.pattern.stops.at(-1) && leg.from === b.pattern.stops[0];
    // The agency's own link from one trip to the next is taken to work, in the time that it allows.
    if (isUsualLink && leg.start - before.end >= b.start - endOf(a)) return true;
    const deadheadAt = (time: EpochSeconds): Seconds => times.deadhead(before.to, leg.from, time);
    // A long deadhead may begin before the hours that are tried here, as soon as the bus is free.
    const least = leastBetween(Math.max(before.end, leg.start - longestPauseSeconds), leg.start, deadheadAt);
    return before.end + least <= leg.start || before.end + deadheadAt(before.end) <= leg.start;
  };
  const hasDriver = ({ start, end }: Leg): boolean => {
    let last = usual.findLastIndex((run) => run.start <= start);
    if (last < 0) return false;
    while (last + 1 < usual.length && usual[last + 1].start - endOf(usual[last]) <= longestPauseSeconds) last++;
    return end <= endOf(usual[last]) + overtimeSeconds;
  };
  return legs.flatMap((leg, i) => {
    if (leg.start < from) return [];
    return [
      i > 0 && !canReach(legs[i - 1], leg) && `Bus ${block.id} cannot reach trip ${leg.id} in time.`,
      leg.isNew && !isSpare(block) && !hasDriver(leg) && `Bus ${block.id} has no driver on duty for trip ${leg.id}.`,
      limits.keepOperators && leg.operator !== block.operator && `Bus ${block.id} runs trip ${leg.id} of another operator.`,
    ].filter((fault) => typeof fault === 'string');
  });
}

/** Each bus reaches each of its trips in time with a driver on duty, to the end of its block. */
export const everyBusCanRunItsDay: Check = (submission) =>
  submission.buses.blocks.flatMap((block) => faultsOf(submission, block)).map(broken);
