import { digest } from '#digest';
import type { LiveBusesEvent, LiveTrip, Plan } from '#events';
import type { EpochSeconds } from '#time';
import { assignmentsOf, endedAt, isRetiming, missedIn, reassigned, type Assignment } from './assignment.js';
import type { Board, Strike } from './board.js';
import { deviationsOf } from './difference.js';

/** A bus that is struck twice is out from the earlier time. */
export function withStrike(board: Board, strike: Strike): Board {
  const { bus, from } = strike;
  if (board.struck.some((each) => each.bus === bus && each.from <= from)) return board;
  return { ...board, struck: [...board.struck.filter((each) => each.bus !== bus), strike] };
}

/** A plan without the trips that struck buses will not make. Its figures stay as they were until it is made again. */
export function withoutStruck(plan: Plan, struck: readonly Strike[]): Plan {
  const assignments = assignmentsOf(plan.buses).map((assignment) => {
    const strike = struck.find(({ bus }) => bus === assignment.block.id);
    return strike ? endedAt(assignment, strike.from) : assignment;
  });
  return withAssignments(plan, assignments);
}

/** The same plan if nothing changes. Otherwise it has another id, and names no measure that has lost all its trips. */
export function withAssignments(plan: Plan, assignments: readonly Assignment[]): Plan {
  const content = (all: readonly Assignment[]): string =>
    digest(all.flatMap((each) => deviationsOf(each).map(({ key }) => `${each.block.id} ${key}`)).sort(), 12);
  if (content(assignments) === content(assignmentsOf(plan.buses))) return plan;
  const buses = reassigned(plan.buses, assignments);
  const running = new Set(buses.added.flatMap(({ measureIds }) => measureIds));
  return {
    ...plan,
    id: `plan-${digest([plan.id, content(assignments)], 12)}`,
    measures: plan.measures.filter(({ id }) => running.has(id)),
    stations: plan.stations.map((station) => ({
      ...station,
      lines: station.lines.filter(({ measureId }) => measureId === undefined || running.has(measureId)),
    })),
    buses,
  };
}

export interface Absence extends Strike {
  readonly cause: 'astray' | NonNullable<LiveTrip['status']>;
}

/** The buses of a plan that the agency's feeds show will not make their new trips, and that are not struck yet. */
export function absencesIn(plan: Plan, { struck, accepted }: Board, live: LiveBusesEvent, now: EpochSeconds): Absence[] {
  const keyOf = ({ feed, tripId, start }: Pick<LiveTrip, 'feed' | 'tripId' | 'start'>): string => `${feed} ${tripId} ${start}`;
  const statuses = new Map(live.trips.filter(({ status }) => status).map((trip) => [keyOf(trip), trip.status]));
  // The agency sees no bus on a trip that its driver was ordered to miss, also by an earlier plan.
  for (const run of accepted.flatMap(({ assignment }) => assignment.cancelled)) statuses.delete(keyOf(run));
  const astray = new Set(live.ordered.filter(({ isAstray }) => isAstray).map(({ bus, tripId }) => `${bus} ${tripId}`));
  const seen = new Set(live.positions?.map(({ bus }) => bus));

  const absenceOf = (assignment: Assignment): Absence | undefined => {
    const { id: bus, duties } = assignment.block;
    const ahead = duties.filter(({ end }) => end > now);
    const from = (start: EpochSeconds): EpochSeconds =>
      duties.findLast(({ kind, end }) => kind === 'new' && end <= start)?.end ?? deviationsOf(assignment)[0].actAt;
    const lost = ahead.find(({ kind, tripId }) => kind === 'new' && astray.has(`${bus} ${tripId}`));
    if (lost) return { bus, from: from(lost.start), cause: 'astray' };
    const next = ahead.findIndex(({ kind }) => kind === 'new');
    if (next < 0) return undefined;
    // Only the trip that brings the bus to its new work counts. A bus that starts its day with new work has none.
    const leadIn = ahead[next - 1] as (typeof ahead)[number] | undefined;
    const run = leadIn && (assignment.retimed.find((each) => isRetiming(each, leadIn)) ?? leadIn);
    const rest = [
      ...ahead.filter(({ kind }) => kind === 'scheduled'),
      ...missedIn(assignment).filter(({ start }) => start > now),
    ];
    const isBlockCancelled =
      !seen.has(bus) &&
      ahead.some(({ kind }) => kind === 'scheduled') &&
      rest.every((trip) => statuses.get(keyOf(trip)) === 'cancelled');
    const cause = (run && statuses.get(keyOf(run))) ?? (isBlockCancelled ? 'cancelled' : undefined);
    return cause && { bus, from: from(ahead[next].start), cause };
  };
  return assignmentsOf(plan.buses)
    .flatMap((assignment) => absenceOf(assignment) ?? [])
    .filter(({ bus, from }) => !struck.some((each) => each.bus === bus && each.from <= from));
}
