import { LIMITS, type Column, type Row } from '#files';
import type { Seconds } from '#time';
import { CALL_FLAG_BITS, NO_DROP_OFF, NO_PICKUP } from '../data.js';
import { IntList } from './columns.js';
import type { FeedTables } from './feed-tables.js';
import { parseClock, parseCount, refusePast } from './fields.js';

export const BLANK: Seconds = -1;
const NOT_AVAILABLE = 1;
const LAST_CALL_TYPE = 3;

/** One entry for each usable row of stop_times.txt. */
export interface StopTimes {
  readonly file: string;
  readonly trips: IntList;
  readonly sequences: IntList;
  /** As in `FeedData.patterns`. */
  readonly calls: IntList;
  /** A call has both of its times or neither. */
  readonly arrivals: IntList;
  readonly departures: IntList;
  readonly lines: IntList;
}

export async function readStopTimes(
  tables: FeedTables,
  tripPositions: ReadonlyMap<string, number>,
  stops: ReadonlyMap<string, number>,
): Promise<StopTimes> {
  const required = ['trip_id', 'stop_id', 'stop_sequence'];
  const table = await tables.get('stop_times.txt', ...required);
  const [tripId, stopId, stopSequence, pickup, dropOff] = [...required, 'pickup_type', 'drop_off_type'].map((name) =>
    table.findColumn(name),
  );
  const arrivalTime = table.getColumn('arrival_time', 'departure_time');
  const departureTime = table.getColumn('departure_time', 'arrival_time');
  const [trips, sequences, calls, arrivals, departures, lines] = Array.from({ length: 6 }, () => new IntList());
  // The rows of a trip nearly always lie together, which saves most look-ups.
  let lastId = '';
  let trip: number | undefined;
  await table.forEach((row) => {
    const id = row.text(tripId);
    if (id !== lastId) trip = tripPositions.get((lastId = id));
    if (trip === undefined) return row.skip('trip_id is unknown', id);
    const stop = stops.get(row.text(stopId));
    if (stop === undefined) return row.skip(row.text(stopId) ? 'stop_id is unknown' : 'no stop_id', row.text(stopId));
    const sequence = parseCount(row.text(stopSequence));
    if (Number.isNaN(sequence)) return row.skip('stop_sequence is not a whole number', row.text(stopSequence));
    const arrivalText = row.text(arrivalTime) || row.text(departureTime);
    const departureText = row.text(departureTime) || arrivalText;
    const arrival = arrivalText === '' ? BLANK : parseClock(arrivalText);
    const departure = departureText === arrivalText ? arrival : parseClock(departureText);
    if (Number.isNaN(arrival + departure))
      return row.skip('a time is not written as HH:MM:SS', Number.isNaN(arrival) ? arrivalText : departureText);
    const flags = (isRefused(row, pickup) ? NO_PICKUP : 0) | (isRefused(row, dropOff) ? NO_DROP_OFF : 0);
    trips.push(trip);
    sequences.push(sequence);
    calls.push((stop << CALL_FLAG_BITS) | flags);
    arrivals.push(arrival);
    departures.push(departure);
    lines.push(row.line);
    refusePast(LIMITS.feedRows, lines.length, table.file, 'rows');
  });
  return { file: table.file, trips, sequences, calls, arrivals, departures, lines };
}

/** A call on request counts as open to riders. */
function isRefused(row: Row, column: Column): boolean {
  const type = parseCount(row.text(column) || '0');
  if (!(type <= LAST_CALL_TYPE)) row.repair('pickup_type or drop_off_type is not from 0 to 3, and was ignored', row.text(column));
  return type === NOT_AVAILABLE;
}
