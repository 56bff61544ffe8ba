import { z } from 'zod';
import { groupBy } from '#collections';
import { blockSchema, busChangesSchema, type Block, type BlockTrip, type BusChanges, type RunRef } from '#events';

/** One bus's part of a plan. */
export const assignmentSchema = busChangesSchema
  .pick({ added: true, cancelled: true, retimed: true, shapes: true })
  .extend({ block: blockSchema });
export type Assignment = z.infer<typeof assignmentSchema>;

/** A block's id comes again in other feeds and on other days. */
export const busKey = ({ block: { id, usual } }: Assignment): string => `${usual?.feed ?? ''} ${usual?.serviceDate ?? ''} ${id}`;

export const isSpare = ({ id, usual }: Block): boolean => (usual ? usual.trips.length === 0 : /^spare-\d+$/.test(id));

/** The same bus with nothing to do but its timetable. */
export function unassigned({ block }: Assignment): Assignment {
  return { block: { ...block, duties: [] }, added: [], cancelled: [], retimed: [], shapes: [] };
}

export const isRetiming = (run: BusChanges['retimed'][number], trip: BlockTrip): boolean =>
  trip.kind === 'retimed' && run.feed === trip.feed && run.tripId === trip.tripId && run.start + run.delay === trip.start;

const runKey = ({ feed, serviceDate, tripId, startTime }: Omit<RunRef, 'routeId' | 'start' | 'end'>): string =>
  `${feed} ${serviceDate} ${tripId} ${startTime}`;

/** A plan of 0.1.0 does not say whose trips it cancels, so those are in no assignment. */
export function assignmentsOf({ blocks, added, cancelled, retimed, shapes }: BusChanges): Assignment[] {
  const newTrips = new Map(added.map((trip) => [trip.id, trip]));
  const byOwner = groupBy(cancelled, (run) => run.replacedBy ?? runKey(run));
  return blocks.map((block) => {
    const { duties, usual } = block;
    const own = duties.flatMap(({ kind, tripId }) => (kind === 'new' && newTrips.get(tripId)) || []);
    const keys = [...own.map(({ id }) => id), ...(usual?.trips.map((trip) => runKey({ ...usual, ...trip })) ?? [])];
    return {
      block,
      added: own,
      cancelled: keys.flatMap((key) => byOwner.get(key) ?? []).sort((a, b) => a.start - b.start),
      retimed: retimed.filter((run) => duties.some((trip) => isRetiming(run, trip))),
      shapes: shapes.filter(({ id }) => own.some(({ shapeId }) => shapeId === id)),
    };
  });
}

/** The trips of its block that the bus does not make. */
export const missedIn = ({ cancelled }: Assignment): RunRef[] => cancelled.filter(({ replacedBy }) => replacedBy === undefined);

/** A plan's bus changes, with other assignments in place of its own. */
export function reassigned(buses: BusChanges, assignments: readonly Assignment[]): BusChanges {
  const owned = new Set(assignmentsOf(buses).flatMap(({ cancelled }) => cancelled));
  const taken = assignments.flatMap(({ cancelled }) => cancelled);
  const keys = new Set(taken.map(runKey));
  const ownerless = buses.cancelled.filter((run) => !owned.has(run) && run.replacedBy === undefined && !keys.has(runKey(run)));
  const blocks = assignments
    .filter(({ added, cancelled, retimed }) => added.length + cancelled.length + retimed.length > 0)
    .map(({ block }) => block);
  return {
    cancelled: [...taken, ...ownerless].sort((a, b) => a.start - b.start),
    retimed: assignments.flatMap(({ retimed }) => retimed),
    added: assignments.flatMap(({ added }) => added).sort((a, b) => a.calls[0].departure - b.calls[0].departure),
    shapes: [...new Map(assignments.flatMap(({ shapes }) => shapes).map((shape) => [shape.id, shape])).values()],
    blocks,
    scheduledBuses: blocks.filter((block) => !isSpare(block)).length,
  };
}

/** Leaves out some new trips. A scheduled trip that one of them replaced stays cancelled. */
export function withoutTrips(assignment: Assignment, ids: ReadonlySet<string>): Assignment {
  const { block, cancelled, shapes } = assignment;
  const added = assignment.added.filter(({ id }) => !ids.has(id));
  return {
    ...assignment,
    block: { ...block, duties: block.duties.filter(({ kind, tripId }) => kind !== 'new' || !ids.has(tripId)) },
    added,
    cancelled: cancelled.map(({ replacedBy, ...run }) => (!replacedBy || ids.has(replacedBy) ? run : { ...run, replacedBy })),
    shapes: shapes.filter(({ id }) => added.some(({ shapeId }) => shapeId === id)),
  };
}

/**
 * Without the new trips that end after a time. A bus that has not left its block by then stays on it. For one that has, only a
 * new plan can say which of its own trips it can still reach, so until then it misses them all.
 */
export function endedAt(assignment: Assignment, time: number): Assignment {
  const { duties } = assignment.block;
  const hasLeft = duties.some(({ kind, end }) => kind === 'new' && end <= time);
  const isVoid = ({ kind, end }: BlockTrip): boolean => kind === 'new' && end > time;
  const rest = withoutTrips(assignment, new Set(duties.filter(isVoid).map(({ tripId }) => tripId)));
  if (hasLeft) return rest;
  return {
    ...rest,
    block: { ...rest.block, duties: duties.filter(({ end }) => end <= time) },
    cancelled: rest.cancelled.filter(({ end }) => end <= time),
    retimed: rest.retimed.filter(({ end, delay }) => end + delay <= time),
  };
}
