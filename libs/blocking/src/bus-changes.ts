import type { Block, BusChanges, BlockTrip, NewTrip, RunRef } from '#events';
import type { RunningTimes } from '#running-times';
import { endOf, type ScheduledRun, type Timetable } from '#schedule';
import type { EpochSeconds } from '#time';
import { firstStop, kindOf, lastStop, operatorOf, type BusDay, type BusTrip } from './model.js';
import { NewTrips } from './new-trip.js';
import { Shapes } from './shapes.js';

export interface Writing {
  /** Changes that have ended by this time are forgotten. */
  readonly forgetBefore: EpochSeconds;
  /** The shapes of the trips that an earlier plan published. */
  readonly knownShapes?: BusChanges['shapes'];
}

function refOf({ routes }: Timetable, run: ScheduledRun): RunRef {
  const { feed, id: routeId } = routes[run.pattern.route];
  return {
    feed,
    routeId,
    tripId: run.trip.id,
    serviceDate: run.serviceDate,
    startTime: run.startTime,
    start: run.start,
    end: endOf(run),
  };
}

/** Whether the bus goes from one trip to the other as it does on its timetable. */
function isUsualLink({ vehicle }: BusDay, before: BusTrip, trip: BusTrip): boolean {
  if (!before.scheduled || !trip.scheduled || lastStop(before) !== lastStop(before.scheduled)) return false;
  return (
    firstStop(trip) === firstStop(trip.scheduled) && vehicle.trips[vehicle.trips.indexOf(before.scheduled) + 1] === trip.scheduled
  );
}

/**
 * The trips from the one before the first change to the one with which the bus is back on its block; none where it has no change.
 * The last added trip is remembered for as long as the bus is away, since it says where the bus is.
 */
function orderedPart(day: BusDay, forgetBefore: EpochSeconds): [from: number, to: number] | undefined {
  const { trips, missed } = day;
  const isLive = (run: BusTrip | ScheduledRun): boolean => endOf(run) >= forgetBefore;
  const rejoinsLater = (i: number): boolean =>
    i + 1 < trips.length &&
    trips[i + 1].start >= forgetBefore &&
    kindOf(trips[i + 1]) === 'scheduled' &&
    !isUsualLink(day, trips[i], trips[i + 1]);
  const times = [
    ...trips.filter((trip, i) => kindOf(trip) !== 'scheduled' && (isLive(trip) || rejoinsLater(i))),
    ...missed.filter(isLive),
  ].map(({ start }) => start);
  if (times.length === 0) return undefined;
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const after = trips.findIndex(({ start }) => start > last);
  return [
    Math.max(
      0,
      trips.findLastIndex(({ start }) => start < first),
    ),
    after < 0 ? trips.length : after + 1,
  ];
}

function blockOf(times: RunningTimes, day: BusDay, trips: readonly BusTrip[], idOf: (trip: BusTrip) => string): Block {
  const { routes, stops } = times.timetable;
  const { vehicle } = day;
  const duties = trips.map((trip, i): BlockTrip => {
    const before = trips[i - 1] as BusTrip | undefined;
    const { feed, id: routeId } = routes[trip.pattern.route];
    const isDriven = before && !isUsualLink(day, before, trip);
    const deadhead = isDriven ? times.deadhead(lastStop(before), firstStop(trip), trip.start) : 0;
    return {
      kind: kindOf(trip),
      feed,
      routeId,
      tripId: idOf(trip),
      fromStopId: stops[firstStop(trip)].id,
      toStopId: stops[lastStop(trip)].id,
      start: trip.start,
      end: endOf(trip),
      deadhead: before ? Math.max(0, Math.min(deadhead, trip.start - endOf(before))) : 0,
    };
  });
  return {
    id: vehicle.name,
    operator: vehicle.operator || operatorOf(routes[trips[0].pattern.route]),
    duties,
    usual: {
      feed: vehicle.feed,
      serviceDate: vehicle.serviceDate,
      trips: vehicle.trips.map(({ trip, startTime }) => ({ tripId: trip.id, startTime })),
    },
  };
}

/** The buses' days as they are published: what differs from the timetable, and the orders of each bus that it concerns. */
export function busChangesOf(
  times: RunningTimes,
  days: readonly BusDay[],
  { forgetBefore, knownShapes = [] }: Writing,
): BusChanges {
  const { timetable } = times;
  const told = days.flatMap((day) => {
    const part = orderedPart(day, forgetBefore);
    return part ? [{ day, trips: day.trips.slice(...part) }] : [];
  });
  const [shapes, writer] = [new Shapes(times), new NewTrips(timetable)];
  const byStart = told.flatMap(({ trips }) => trips).sort((a, b) => a.start - b.start);
  const added = new Map<BusTrip, NewTrip>();
  const [cancelled, retimed]: [BusChanges['cancelled'], BusChanges['retimed']] = [[], []];
  for (const trip of byStart) {
    const kind = kindOf(trip);
    if (kind === 'retimed') retimed.push({ ...refOf(timetable, trip.scheduled!), delay: trip.start - trip.scheduled!.start });
    if (kind !== 'new') continue;
    added.set(trip, writer.of(trip, trip.published ? undefined : shapes.idOf(trip)));
    if (trip.scheduled) cancelled.push({ ...refOf(timetable, trip.scheduled), replacedBy: added.get(trip)!.id });
  }
  for (const { day, trips } of told) {
    const since = Math.min(forgetBefore, trips[0]?.start ?? Infinity);
    cancelled.push(...day.missed.filter((run) => endOf(run) >= since).map((run) => refOf(timetable, run)));
  }
  const known = new Map([...knownShapes, ...shapes.all].map((shape) => [shape.id, shape]));
  return {
    cancelled: cancelled.sort((a, b) => a.start - b.start),
    retimed,
    added: [...added.values()],
    shapes: [...new Set([...added.values()].map(({ shapeId }) => shapeId))].flatMap((id) => known.get(id ?? '') ?? []),
    blocks: told.map(({ day, trips }) => blockOf(times, day, trips, (trip) => added.get(trip)?.id ?? trip.scheduled!.trip.id)),
    scheduledBuses: told.filter(({ day }) => day.vehicle.kind !== 'spare').length,
  };
}
