import { once } from 'node:events';
import { PassThrough, type Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';
import type { Outage } from '#events';
import { windowsOf } from '#outages';
import type { FeedFiles } from '#schedule';
import type { PatchedGtfsSettings } from '#settings';
import { DAY, letOthersRun, type EpochSeconds } from '#time';
import { busChanges, misfits } from '../bus-changes.js';
import type { Situation } from '../publication.js';
import { getFeed, originOf } from '../service-days.js';
import { changedTrains, changesOfTrain } from '../train-changes.js';
import { Edits } from './edits.js';
import { onLikeDays } from './like-days.js';
import { rewriteTable, type TableEdit } from './rewrite.js';
import { tableEdits } from './tables.js';

/** The same changes then give the same bytes. A zip's dates are local, and start in 1980. */
const ZIP_ENTRY = { mtime: new Date(2000, 0, 1), forceDosTimestamp: true };

/**
 * A zip of one feed with the changes written into its tables: the trains from `from` to the end of the last outage,
 * and the buses of the plan, which must have passed validation. Those of a plan for another timetable are left out.
 */
export async function patchedGtfs(
  files: FeedFiles,
  { timetable, outages, plan }: Situation,
  from: EpochSeconds,
  settings: PatchedGtfsSettings,
): Promise<Buffer> {
  const edits = new Edits(timetable, files.name);
  // Trips of the last service date run on past its midnight.
  const endOfService = originOf(timetable, files.name, getFeed(timetable, files.name).lastDate) + 2 * DAY;
  const end = Math.min(endOfOutages(outages, from, settings), endOfService);
  const own = outages.filter(({ feed }) => feed === files.name);
  // A day at a time, to bound the memory. A train that spans two days is applied twice, to the same effect.
  for (let day = from; day < end; day += DAY) {
    const trains = changedTrains(timetable, own, { from: day, until: Math.min(day + DAY, end) });
    for (const change of trains.flatMap((train) => changesOfTrain(timetable, train))) edits.apply(change);
    await letOthersRun();
  }
  if (plan && misfits(timetable, plan.buses).length === 0) {
    const planned = busChanges(timetable, plan.buses);
    for (const change of planned) edits.apply(change);
    if (settings.repeatOnLikeDays)
      for (const change of onLikeDays(timetable, outages, plan.window, planned, end)) edits.apply(change);
  }
  return zipOf(files, tableEdits(edits));
}

function endOfOutages(outages: readonly Outage[], from: EpochSeconds, { openEndedDays }: PatchedGtfsSettings): EpochSeconds {
  return outages
    .flatMap((outage) => (outage.extent === 'unknown' ? [] : windowsOf(outage)))
    .map((window) => (Number.isFinite(window.until) ? window.until : Math.max(from, window.from) + openEndedDays * DAY))
    .reduce((latest, end) => Math.max(latest, end), from);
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
