import { LIMITS, type Column, type Row } from '#files';
import type { Seconds } from '#time';
import { CALL_TYPE_BITS } from '../data.js';
import { IntList, type Labels } from './columns.js';
import type { FeedTables } from './feed-tables.js';
import { parseClock, parseCount, refusePast } from './fields.js';
import { windowColumnOf } from './on-demand.js';

export const BLANK: Seconds = -1;
const LAST_CALL_TYPE = 3;

/** One entry for each usable row of stop_times.txt. */
export interface StopTimes {
  readonly file: string;
  readonly trips: IntList;
  readonly sequences: IntList;
  /** As in `FeedData.callDetails`, with the stop's position in place of the headsign's. */
  readonly calls: IntList;
  /** Positions of labels, up to the last row that has one: most feeds have none. */
  readonly headsigns: IntList;
  /** A call has both of its times or neither. */
  readonly arrivals: IntList;
  readonly departures: IntList;
  readonly lines: IntList;
}

export async function readStopTimes(
  tables: FeedTables,
  tripPositions: ReadonlyMap<string, number>,
  stops: ReadonlyMap<string, number>,
  labels: Labels,
): Promise<StopTimes> {
  const required = ['trip_id', 'stop_id', 'stop_sequence'];
  const table = await tables.get('stop_times.txt', ...required);
  const [tripId, stopId, stopSequence, pickup, dropOff, stopHeadsign] = [
    ...required,
    'pickup_type',
    'drop_off_type',
    'stop_headsign',
  ].map((name) => table.findColumn(name));
  const window = windowColumnOf(table);
  const arrivalTime = table.getColumn('arrival_time', 'departure_time');
  const departureTime = table.getColumn('departure_time', 'arrival_time');
  const [trips, sequences, calls, headsigns, arrivals, departures, lines] = Array.from({ length: 7 }, () => new IntList());
  // The rows of a trip nearly always lie together, which saves most look-ups.
  let lastId = '';
  let trip: number | undefined;
  await table.forEach((row) => {
    const id = row.text(tripId);
    if (id !== lastId) trip = tripPositions.get((lastId = id));
    if (trip === undefined) return row.skip('trip_id is unknown', id);
    if (row.text(window)) return row.skip('the call is on demand (GTFS-Flex), with no fixed time', id);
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
    const headsign = labels.positionOf(row.text(stopHeadsign));
    if (headsign > 0) {
      while (headsigns.length < lines.length) headsigns.push(0);
      headsigns.push(headsign);
    }
    trips.push(trip);
    sequences.push(sequence);
    calls.push((stop << CALL_TYPE_BITS) | (callTypeOf(row, pickup) << 2) | callTypeOf(row, dropOff));
    arrivals.push(arrival);
    departures.push(departure);
    lines.push(row.line);
    refusePast(LIMITS.feedRows, lines.length, table.file, 'rows');
  });
  return { file: table.file, trips, sequences, calls, headsigns, arrivals, departures, lines };
}

function callTypeOf(row: Row, column: Column): number {
  const type = parseCount(row.text(column) || '0');
  if (type <= LAST_CALL_TYPE) return type;
  row.repair('pickup_type or drop_off_type is not from 0 to 3, and was ignored', row.text(column));
  return 0;
}
