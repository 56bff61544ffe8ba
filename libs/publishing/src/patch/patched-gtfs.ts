import { once } from 'node:events';
import { PassThrough, type Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { ZipFile } from 'yazl';
import type { Outage } from '#events';
import { windowsOf } from '#outages';
import type { FeedFiles, Timetable } from '#schedule';
import type { PatchedGtfsSettings } from '#settings';
import { DAY, type EpochSeconds, type TimeWindow } from '#time';
import { getFeed, originOf } from '../service-days.js';
import { trainChanges } from '../train-changes.js';
import type { TripChange } from '../trip-change.js';
import { Edits } from './edits.js';
import { rewriteTable, type TableEdit } from './rewrite.js';
import { tableEdits } from './tables.js';

/** The same changes then give the same bytes. A zip's dates are local, and start in 1980. */
const ZIP_ENTRY = { mtime: new Date(2000, 0, 1), forceDosTimestamp: true };

/** The time to patch the trains for: from `from` to the end of the last outage. It is empty if there is none. */
export function patchedWindow(outages: readonly Outage[], from: EpochSeconds, settings: PatchedGtfsSettings): TimeWindow {
  const ends = outages
    .filter(({ extent }) => extent !== 'unknown')
    .flatMap((outage) => windowsOf(outage))
    .map((window) => (Number.isFinite(window.until) ? window.until : Math.max(from, window.from) + settings.openEndedDays * DAY));
  return { from, until: ends.reduce((latest, end) => Math.max(latest, end), from) };
}

/** A zip of one feed with the outages' trains over the window, and with the given bus changes, written into its tables. */
export async function patchedGtfs(
  timetable: Timetable,
  files: FeedFiles,
  outages: readonly Outage[],
  window: TimeWindow,
  buses: readonly TripChange[],
): Promise<Buffer> {
  const edits = new Edits(timetable, files.name);
  const own = outages.filter(({ feed }) => feed === files.name);
  const end = Math.min(window.until, endOfService(timetable, files.name));
  // A day at a time, to bound the memory. A train that spans two days is applied twice, to the same effect.
  for (let from = window.from; from < end; from += DAY) {
    for (const change of trainChanges(timetable, own, { from, until: Math.min(from + DAY, end) })) edits.apply(change);
    await letOthersRun();
  }
  for (const change of buses) edits.apply(change);
  return zipOf(files, tableEdits(edits));
}

/** Trips of the last service date run on past its midnight. */
export function endOfService(timetable: Timetable, feed: string): EpochSeconds {
  return originOf(timetable, feed, getFeed(timetable, feed).lastDate) + 2 * DAY;
}

async function zipOf({ tables }: FeedFiles, edits: ReadonlyMap<string, TableEdit>): Promise<Buffer> {
  const zip = new ZipFile();
  const bytes = buffer(zip.outputStream as Readable);
  const created = [...edits].flatMap(([name, edit]) => (edit.append ? [name] : []));
  for (const name of [...new Set([...tables.keys(), ...created])].sort()) {
    const file = tables.get(name);
    if (file && !name.endsWith('.txt')) {
      zip.addBuffer(await buffer(file.read()), name, ZIP_ENTRY);
      continue;
    }
    const entry = new PassThrough();
    zip.addReadStream(entry, name, ZIP_ENTRY);
    await rewriteTable(file, edits.get(name), async (text) => void (entry.write(text) || (await once(entry, 'drain'))));
    entry.end();
  }
  zip.end();
  return bytes;
}
