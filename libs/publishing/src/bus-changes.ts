import { groupBy } from '#collections';
import type { BusChanges, RunRef } from '#events';
import type { ScheduledRun, Timetable } from '#schedule';
import { clockTime } from '#time';
import { busEquipment, inPlaceOf } from './rider-details.js';
import { spanOfCalls, spanOfRun, unionOf, type Added, type Cancelled, type Retimed, type TripChange } from './trip-change.js';

/** All of a plan's changes, tied to the timetable. The plan must have no `misfits`. */
export function busChanges(timetable: Timetable, buses: BusChanges): TripChange[] {
  const runOf = (ref: RunRef): ScheduledRun => findRun(timetable, ref)!;
  const polylines = new Map(buses.shapes.map((shape) => [shape.id, shape.polyline]));

  const replacedRefs = groupBy(buses.cancelled, (ref) => ref.replacedBy);
  const equipmentOf = busEquipment(timetable, buses);
  const added = buses.added.map((trip): Added => {
    const replaced = replacedRefs.get(trip.id)?.map(runOf) ?? [];
    const span = unionOf([spanOfCalls(trip.calls), ...replaced.map((run) => spanOfRun(run))]);
    const polyline = trip.shapeId === undefined ? undefined : polylines.get(trip.shapeId);
    const change = { kind: 'added', feed: trip.feed, span, polyline } as const;
    const run = replaced.at(0);
    if (!run) return { ...change, trip: { ...trip, ...equipmentOf(trip) } };
    const isAlike = run.serviceDate === trip.serviceDate && timetable.routes[run.pattern.route].id === trip.routeId;
    const keepsId = replaced.length === 1 && isAlike && !run.trip.frequency;
    return { ...change, trip: inPlaceOf(timetable, trip, run), run, hasItsVehicle: true, keepsId };
  });

  const addedById = new Map<string | undefined, Added>(added.map((change) => [change.trip.id, change]));
  const cancelled = buses.cancelled.map((ref): Cancelled => {
    const run = runOf(ref);
    const { span, keepsId } = addedById.get(ref.replacedBy) ?? {};
    const { feed, replacedBy } = ref;
    return { kind: 'cancelled', feed, span: span ?? spanOfRun(run), run, replaced: span !== undefined, replacedBy, keepsId };
  });
  const retimed = buses.retimed.map((ref): Retimed => {
    const run = runOf(ref);
    return { kind: 'retimed', feed: ref.feed, span: unionOf([spanOfRun(run), spanOfRun(run, ref.delay)]), run, delay: ref.delay };
  });
  return [...cancelled, ...retimed, ...added];
}

function findRun(timetable: Timetable, ref: RunRef): ScheduledRun | undefined {
  const run = timetable.findRun(ref.feed, ref.tripId, ref.serviceDate, ref.startTime);
  return run?.startTime === ref.startTime ? run : undefined;
}

/** Why the plan cannot have been made for this timetable. */
export function misfits(timetable: Timetable, buses: BusChanges): string[] {
  const problems: string[] = [];
  for (const ref of [...buses.cancelled, ...buses.retimed]) {
    const run = findRun(timetable, ref);
    if (!run)
      problems.push(`trip ${ref.tripId} of ${ref.feed} does not leave at ${clockTime(ref.startTime)} on ${ref.serviceDate}`);
    else if (timetable.routes[run.pattern.route].mode === 'rail') problems.push(`trip ${ref.tripId} is a train, not a bus`);
  }
  const addedIds = new Set(buses.added.map((trip) => trip.id));
  for (const { tripId, replacedBy } of buses.cancelled) {
    if (replacedBy !== undefined && !addedIds.has(replacedBy))
      problems.push(`trip ${tripId} is replaced by a trip that is missing`);
  }
  for (const trip of buses.added) {
    if (!/^\d{8}$/.test(trip.serviceDate)) problems.push(`trip ${trip.id} has the service date "${trip.serviceDate}"`);
    if (!timetable.feeds.some((feed) => feed.name === trip.feed))
      problems.push(`trip ${trip.id} names unknown feed ${trip.feed}`);
    if (trip.calls.length < 2) problems.push(`trip ${trip.id} has fewer than two stops`);
  }
  return problems;
}
