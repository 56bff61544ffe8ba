import type { ForeignDetails, ForeignEvent, ForeignStop } from '#realtime';
import type { ScheduledRun, Timetable } from '#schedule';
import { DAY, type EpochSeconds, type Seconds } from '#time';
import type { TheirUpdate } from './their-runs.js';

export interface PredictedCall {
  /** What the agency wrote for this very call. */
  readonly stop?: ForeignStop;
  readonly isSkipped: boolean;
  /** Undefined where the agency's update says nothing of it, nor of a call before it. */
  readonly arrivalDelay?: Seconds;
  readonly departureDelay?: Seconds;
}

/** What the agency says of each call of a run. */
export interface Prediction {
  readonly source: TheirUpdate;
  readonly details: ForeignDetails;
  readonly calls: readonly PredictedCall[];
  /** Its stop sequences are not the timetable's, as for a detour. */
  readonly hasOwnStops: boolean;
}

/** As the specification has it, a delay holds for the calls after it until another is given, and NO_DATA ends it. */
export function predict(timetable: Timetable, run: ScheduledRun, source: TheirUpdate): Prediction {
  const details = source.update.read();
  const isReplaced = source.update.relationship === 'REPLACEMENT';
  const hasOwnStops = isReplaced || source.update.isDetoured;
  const stops = stopsByPosition(timetable, run, details.stops, hasOwnStops);
  let delay = details.delay;
  const calls = run.pattern.stops.map((_, position): PredictedCall => {
    const stop = stops.get(position);
    if (stop?.relationship === 'NO_DATA') delay = undefined;
    const leaving = delayOf(stop?.departure, run.start + run.timing.departures[position]);
    const arrivalDelay = delayOf(stop?.arrival, run.start + run.timing.arrivals[position]) ?? leaving ?? delay;
    delay = leaving ?? arrivalDelay;
    return { stop, isSkipped: stop ? stop.relationship === 'SKIPPED' : isReplaced, arrivalDelay, departureDelay: delay };
  });
  return { source, details, calls, hasOwnStops };
}

/** The run at the predicted times. */
export function asPredicted(run: ScheduledRun, { calls }: Prediction): ScheduledRun {
  const start = calls[0].departureDelay ?? 0;
  const [arrivals, departures]: Seconds[][] = [[], []];
  for (const [position, { arrivalDelay = 0, departureDelay = 0 }] of calls.entries()) {
    arrivals.push(position === 0 ? 0 : Math.max(run.timing.arrivals[position] + arrivalDelay - start, departures[position - 1]));
    departures.push(Math.max(run.timing.departures[position] + departureDelay - start, arrivals[position]));
  }
  return { ...run, start: run.start + start, timing: { arrivals, departures } };
}

/** A time that is a day out is a slip, such as milliseconds for seconds. */
function delayOf(event: ForeignEvent | undefined, scheduled: EpochSeconds): Seconds | undefined {
  const delay = event?.time === undefined ? event?.delay : event.time - scheduled;
  return delay !== undefined && Math.abs(delay) < DAY ? delay : undefined;
}

/** A stop with no sequence is the next call at its station, so that another platform is the same call. */
function stopsByPosition(
  timetable: Timetable,
  { trip, pattern }: ScheduledRun,
  stops: readonly ForeignStop[],
  byIdAlone: boolean,
): Map<number, ForeignStop> {
  const byPosition = new Map<number, ForeignStop>();
  let last = -1;
  for (const stop of stops) {
    const named = timetable.findStop(trip.feed, stop.stopId ?? '');
    const isThere = (position: number): boolean => timetable.stops[pattern.stops[position]].station === named?.station;
    let position = byIdAlone ? -1 : trip.sequences.indexOf(stop.stopSequence ?? -1);
    if (position < 0 || (named && !isThere(position))) position = pattern.stops.findIndex((_, at) => at > last && isThere(at));
    if (position >= 0) byPosition.set((last = position), stop);
  }
  return byPosition;
}
