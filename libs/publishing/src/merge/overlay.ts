import { rewriteUpdate, type FeedEntity, type ForeignStop, type StopTimeUpdate, type TripUpdate } from '#realtime';
import type { ScheduledRun, Timetable } from '#schedule';
import type { EpochSeconds } from '#time';
import { encoded, type EncodedEntity } from '../encoded.js';
import type { TripChange } from '../trip-change.js';
import type { Prediction } from './prediction.js';

/** One of our entities for a run, with what the agency says of that run. */
export function laidOver(timetable: Timetable, change: TripChange, entity: FeedEntity, theirs: Prediction): EncodedEntity {
  const { id, tripUpdate } = entity;
  const run = change.run!;
  if (!tripUpdate || change.kind === 'cancelled') return encoded(entity, run);
  if (change.kind === 'shortened') {
    const { tripId } = theirs.source.update;
    const trip = tripId === undefined || theirs.hasOwnStops ? tripUpdate.trip : undefined;
    const stops = withOurSkips(timetable, run, tripUpdate.stopTimeUpdate, theirs);
    const headsign = tripUpdate.tripProperties?.tripHeadsign;
    return { id, run, bytes: rewriteUpdate(theirs.source, { id, trip, stops, headsign }) };
  }
  const positions =
    change.kind === 'added'
      ? change.trip.calls.map(({ position }) => position)
      : tripUpdate.stopTimeUpdate.map(({ stopSequence }) => run.trip.sequences.indexOf(stopSequence));
  const stopTimeUpdate = withTheirTimes(run, tripUpdate.stopTimeUpdate, positions, theirs);
  const vehicle = vehicleOf(change, tripUpdate, theirs);
  return encoded({ id, tripUpdate: { ...tripUpdate, stopTimeUpdate, vehicle, timestamp: theirs.source.update.timestamp } }, run);
}

/** The far part of a train is run by another vehicle, of the same kind. */
function vehicleOf(change: TripChange, ours: TripUpdate, { details }: Prediction): TripUpdate['vehicle'] {
  const isSame = change.kind !== 'added' || change.hasItsVehicle;
  return isSame && details.vehicle ? { ...ours.vehicle, ...details.vehicle } : ours.vehicle;
}

/** The agency's own stop updates, but where we skip. */
function withOurSkips(
  timetable: Timetable,
  run: ScheduledRun,
  skips: readonly StopTimeUpdate[],
  { calls, hasOwnStops }: Prediction,
): (StopTimeUpdate | ForeignStop)[] {
  const ours = new Map(skips.map((skip) => [skip.stopSequence, skip]));
  const { sequences } = run.trip;
  return calls.flatMap<StopTimeUpdate | ForeignStop>(({ stop, isSkipped, arrivalDelay, departureDelay }, position) => {
    const stopSequence = sequences[position];
    const skip = ours.get(stopSequence);
    if (skip) return skip;
    if (stop && !hasOwnStops) return { ...stop, stopSequence };
    const stopId = timetable.stops[run.pattern.stops[position]].id;
    if (isSkipped) return { stopSequence, stopId, scheduleRelationship: 'SKIPPED' };
    // A delay that was given at a stop that we skip is given again after it.
    if (arrivalDelay === undefined || !(stop || ours.has(sequences[position - 1]))) return [];
    const arrival = { time: run.start + run.timing.arrivals[position] + arrivalDelay };
    const departure = { time: Math.max(arrival.time, run.start + run.timing.departures[position] + departureDelay!) };
    return { stopSequence, stopId, arrival, departure, scheduleRelationship: 'SCHEDULED' };
  });
}

/**
 * Our stops at the agency's times. Where we hold a trip back it leaves no earlier than we say, and the stops that we add
 * after the agency's take the delay of the last of those.
 */
function withTheirTimes(
  run: ScheduledRun,
  stops: readonly StopTimeUpdate[],
  positions: readonly (number | undefined)[],
  { calls }: Prediction,
): StopTimeUpdate[] {
  const first = positions.findIndex((position) => position !== undefined);
  const isHeld = first >= 0 && stops[first].departure!.time > run.start + run.timing.departures[positions[first]!];
  const expected = (ours: EpochSeconds, scheduled: number, delay: number | undefined): EpochSeconds =>
    delay === undefined ? ours : Math.max(run.start + scheduled + delay, isHeld ? ours : 0);
  let [shift, lastDeparture] = [0, 0];
  return stops.map((stop, index) => {
    const position = positions[index] ?? -1;
    const call = position < 0 ? undefined : calls[position];
    const [arrives, leaves] = [stop.arrival!.time, stop.departure!.time];
    const arrival = Math.max(
      call ? expected(arrives, run.timing.arrivals[position], call.arrivalDelay) : arrives + shift,
      lastDeparture + 1,
    );
    lastDeparture = Math.max(
      call ? expected(leaves, run.timing.departures[position], call.departureDelay) : leaves + shift,
      arrival,
    );
    shift = lastDeparture - leaves;
    return {
      ...stop,
      arrival: { ...stop.arrival, time: arrival },
      departure: { ...stop.departure, time: lastDeparture },
      scheduleRelationship: call?.isSkipped ? 'SKIPPED' : stop.scheduleRelationship,
    };
  });
}
