import { InputError, type Column, type Table } from '#files';
import type { FeedFiles } from '../feed-files.js';
import { FeedTables } from './feed-tables.js';

/** GTFS-Flex gives a call on demand a window of time in place of its arrival and departure. */
export const windowColumnOf = (stopTimes: Table): Column => stopTimes.findColumn('start_pickup_drop_off_window');

async function hasWindowsAlone(stopTimes: Table): Promise<boolean> {
  const window = windowColumnOf(stopTimes);
  const times = ['arrival_time', 'departure_time'].flatMap((name) => stopTimes.findColumn(name) ?? []);
  const isTimed = (cells: readonly string[]): boolean => times.some((column) => cells[column]?.trim());
  if (window === undefined || stopTimes.sample.some(isTimed)) return false;
  let [hasWindow, hasTime] = [false, false];
  await stopTimes.forEach((row) => {
    hasWindow ||= row.text(window) !== '';
    hasTime ||= isTimed(row.cells);
  });
  return hasWindow && !hasTime;
}

/** Whether all of a feed's service is on demand. A table that cannot be read is left for the feed's reader to refuse. */
export async function isOnDemandOnly(files: FeedFiles): Promise<boolean> {
  const tables = new FeedTables(files);
  try {
    const stopTimes = await tables.find('stop_times.txt', 'trip_id');
    return stopTimes !== undefined && (await hasWindowsAlone(stopTimes));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  } finally {
    await tables.close();
  }
}
