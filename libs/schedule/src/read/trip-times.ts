import type { ReadLog } from '#files';
import { metresBetween, type Point } from '#geo';
import { DAY, type Seconds } from '#time';
import { CALL_FLAG_BITS, CALL_TYPE_BITS, dropOffTypeOf, NO_DROP_OFF, NO_PICKUP, pickupTypeOf } from '../data.js';
import { BLANK, type StopTimes } from './stop-times.js';
import { blankFalseZeros } from './zero-times.js';

/** The calls of one trip, in order, with times from the origin of the service day that never go back. */
export interface TripTimes {
  /** As in `FeedData.patterns`. */
  readonly calls: number[];
  /** As in `FeedData.callDetails`. */
  readonly details: number[];
  readonly sequences: number[];
  readonly arrivals: Seconds[];
  readonly departures: Seconds[];
}

/** Added to each hop, so that stops in one place still share out the time. */
const LEAST_HOP_METRES = 1;

const NOT_AVAILABLE = 1;

/** A call on request counts as open to riders. */
function patternCallOf(call: number): number {
  const flags =
    (pickupTypeOf(call) === NOT_AVAILABLE ? NO_PICKUP : 0) | (dropOffTypeOf(call) === NOT_AVAILABLE ? NO_DROP_OFF : 0);
  return ((call >> CALL_TYPE_BITS) << CALL_FLAG_BITS) | flags;
}

/** Spreads the time between two timed calls over those between them, by distance. */
function interpolate({ calls, arrivals, departures }: TripTimes, from: number, to: number, stops: readonly Point[]): void {
  const along = [0];
  for (let i = from; i < to; i++) {
    along.push(
      along[i - from] +
        metresBetween(stops[calls[i] >> CALL_FLAG_BITS], stops[calls[i + 1] >> CALL_FLAG_BITS]) +
        LEAST_HOP_METRES,
    );
  }
  const pace = (arrivals[to] - departures[from]) / along[to - from];
  for (let i = from + 1; i < to; i++) arrivals[i] = departures[i] = Math.round(departures[from] + pace * along[i - from]);
}

/** `time`, moved on by whole days where the clock has wrapped at midnight since `earlier`. */
function unwrapped(time: Seconds, earlier: Seconds): Seconds {
  return time < earlier - DAY / 2 ? time + DAY * Math.ceil((earlier - DAY / 2 - time) / DAY) : time;
}

function settleTimes(times: TripTimes, stops: readonly Point[], repair: (call: number, reason: string) => void): void {
  const { arrivals, departures } = times;
  arrivals[0] = departures[0];
  for (let from = 0, to = 1; to < arrivals.length; to++) {
    if (arrivals[to] === BLANK) continue;
    const arrival = unwrapped(arrivals[to], departures[from]);
    const departure = unwrapped(departures[to], arrival);
    if (arrival !== arrivals[to] || departure !== departures[to])
      repair(to, 'a time wraps at midnight, and was read as past 24:00');
    if (arrival < departures[from] || departure < arrival) repair(to, 'a time goes back, and was held at the one before');
    arrivals[to] = Math.max(arrival, departures[from]);
    departures[to] = Math.max(departure, arrivals[to]);
    if (to > from + 1) interpolate(times, from, to, stops);
    from = to;
  }
}

/** Puts a trip together from its rows, or gives the reason why it cannot run. */
export function tripTimesOf(table: StopTimes, rows: Int32Array, stops: readonly Point[], log: ReadLog): TripTimes | string {
  const times: TripTimes = { calls: [], details: [], sequences: [], arrivals: [], departures: [] };
  const lines: number[] = [];
  for (const row of rows) {
    const [sequence, line] = [table.sequences.values[row], table.lines.values[row]];
    if (sequence === times.sequences.at(-1)) {
      log.skip(table.file, line, 'repeats a stop_sequence of its trip', String(sequence));
      continue;
    }
    lines.push(line);
    times.sequences.push(sequence);
    const [call, headsign] = [table.calls.values[row], row < table.headsigns.length ? table.headsigns.values[row] : 0];
    times.calls.push(patternCallOf(call));
    times.details.push((headsign << CALL_TYPE_BITS) | (call & ((1 << CALL_TYPE_BITS) - 1)));
    times.arrivals.push(table.arrivals.values[row]);
    times.departures.push(table.departures.values[row]);
  }
  if (lines.length < 2) return 'the trip has fewer than two calls';
  if (times.departures[0] === BLANK || times.arrivals.at(-1) === BLANK) return 'the trip has no time at its first or last call';
  for (const call of blankFalseZeros(times.arrivals, times.departures)) {
    log.repair(table.file, lines[call], '00:00:00 does not fit the times around it, and was read as blank');
  }
  settleTimes(times, stops, (call, reason) => log.repair(table.file, lines[call], reason));
  return times;
}
