import { LIMITS } from '#files';
import { DAY, HOUR, type Seconds } from '#time';
import type { FeedTables } from './feed-tables.js';
import { parseClock, parseCount, refusePast } from './fields.js';

export interface Frequency {
  /** In no order, and with repeats where periods overlap. */
  readonly startTimes: Seconds[];
  exact: boolean;
}

/** A period that ends before this hour and starts later runs through the night, even from 05:00 to 01:00. */
const END_OF_NIGHT: Seconds = 5 * HOUR;

/** `end_time`, a day later where the clock has wrapped at midnight since `start_time`. */
export function periodEnd(start: Seconds, end: Seconds): Seconds {
  return end < start && (end < END_OF_NIGHT || end < start - DAY / 2) ? end + DAY : end;
}

/** By trip. Runs leave at `start_time` and at each headway after it that is before `end_time`. */
export async function readFrequencies(tables: FeedTables, trips: ReadonlyMap<string, number>): Promise<Map<number, Frequency>> {
  const frequencies = new Map<number, Frequency>();
  const required = ['trip_id', 'start_time', 'end_time', 'headway_secs'];
  const table = await tables.find('frequencies.txt', ...required);
  if (!table) return frequencies;
  const [tripId, start, end, headwaySeconds, exactTimes] = [...required, 'exact_times'].map((name) => table.findColumn(name));
  let runCount = 0;
  await table.forEach((row) => {
    const trip = trips.get(row.text(tripId));
    const [from, written, headway] = [
      parseClock(row.text(start)),
      parseClock(row.text(end)),
      parseCount(row.text(headwaySeconds)),
    ];
    const until = periodEnd(from, written);
    if (trip === undefined) return row.skip('trip_id is unknown', row.text(tripId));
    if (Number.isNaN(from + until))
      return row.skip('a time is not written as HH:MM:SS', row.text(Number.isNaN(from) ? start : end));
    if (until <= from) return row.skip('end_time is not after start_time', row.text(end));
    if (Number.isNaN(headway)) return row.skip('headway_secs is not a whole number', row.text(headwaySeconds));
    if (until !== written) row.repair('end_time wraps at midnight, and was read as past 24:00', row.text(end));
    if (headway === 0) row.repair('headway_secs is 0, and was taken for one run');
    const step = headway || until - from;
    runCount += Math.ceil((until - from) / step);
    refusePast(LIMITS.feedRuns, runCount, table.file, 'runs');
    const frequency = frequencies.get(trip) ?? { startTimes: [], exact: true };
    frequencies.set(trip, frequency);
    frequency.exact &&= parseCount(row.text(exactTimes)) === 1;
    for (let time = from; time < until; time += step) frequency.startTimes.push(time);
  });
  return frequencies;
}
