/**
 * A small language for test timetables, read by the real GTFS loader:
 *
 *     const town = await network(`
 *       rail R every 5:   A 0, B 4, C 8, D 12
 *       bus  1 every 10:  X 0, Y 6, Z 11
 *     `, { Z: near('B', 900) });
 *
 * timetable-text.ts gives the grammar, and timetable-layout.ts says where the stops fall.
 */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadTimetable, type Stop, type Timetable } from '#schedule';
import { parseTime, type EpochSeconds, type TimeWindow } from '#time';
import { afterEachFile } from './clean-up.js';
import { layOut, type Places } from './timetable-layout.js';
import { tablesOf, type FeedOptions } from './timetable-tables.js';
import { parseLines } from './timetable-text.js';

export { near, ORIGIN, type Places } from './timetable-layout.js';
export type { FeedOptions };

/** A Tuesday, far from any clock change. */
export const DATE = '20260915';
export const ZONE = 'Europe/Paris';
/** The name of the feed of lines that name none. */
export const FEED = 'town';

const scratch = mkdtempSync(join(tmpdir(), 'stopgap-feeds-'));
afterEachFile.push(() => rmSync(scratch, { recursive: true, force: true }));

/** `at('08:00')` on the default date, or `at('2026-10-25 02:30')`. */
export function at(time: string, zone = ZONE): EpochSeconds {
  const instant = parseTime(time.includes('-') ? time : `${DATE.replace(/(....)(..)/, '$1-$2-')} ${time}`, zone);
  if (instant === undefined) throw new Error(`"${time}" is no time.`);
  return instant;
}

export function during(from: string, until: string, zone = ZONE): TimeWindow {
  return { from: at(from, zone), until: at(until, zone) };
}

/** A GTFS folder for each feed of the text. They are removed after the test file. */
export function writeFeeds(text: string, places: Places = {}, options: FeedOptions = {}): string[] {
  const lines = parseLines(text, FEED);
  const points = layOut(lines, places);
  mkdirSync(scratch, { recursive: true });
  const parent = mkdtempSync(join(scratch, 'case-'));
  return [...new Set(lines.map((line) => line.feed))].map((feed) => {
    const folder = join(parent, feed);
    mkdirSync(folder);
    const own = lines.filter((line) => line.feed === feed);
    for (const [name, content] of Object.entries(tablesOf(own, points, { zone: ZONE, ...options }))) {
      if (content !== undefined) writeFileSync(join(folder, name), content);
    }
    return folder;
  });
}

export function writeFeed(text: string, places: Places = {}, options: FeedOptions = {}): string {
  const [folder, ...others] = writeFeeds(text, places, options);
  if (others.length > 0) throw new Error('The text has several feeds: use writeFeeds.');
  return folder;
}

export function network(text: string, places: Places = {}, options: FeedOptions = {}): Promise<Timetable> {
  return loadTimetable(writeFeeds(text, places, options));
}

/** The stop with this id, in the first feed that has one. */
export function stopOf(timetable: Timetable, id: string): Stop {
  const stop = timetable.stops.find((stop) => stop.id === id);
  if (!stop) throw new Error(`There is no stop ${id}.`);
  return stop;
}
