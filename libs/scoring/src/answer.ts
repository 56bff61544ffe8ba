import { LONGEST_JOURNEY } from '#accessibility';
import { isZip } from '#demand';
import { InputError, isFolder, isUrl, MEGABYTE, readBytes, sourceLabel } from '#files';
import { railChanges, runsOf } from '#outages';
import { loadTimetable, runKey, type Run } from '#schedule';
import { runsOfFeed } from './extra-feed.js';
import type { Changes, Context } from './model.js';
import { readRouteTable } from './route-table.js';
import { readTripUpdates } from './trip-updates.js';

const MOST_BYTES = 200 * MEGABYTE;

/** Somebody's answer to an outage, as files or URLs. They add up. */
export interface AnswerFiles {
  /** GTFS-Realtime trip updates in protobuf, one file for each GTFS feed that changes. */
  readonly tripUpdates?: readonly string[];
  /** Bus routes to add: each a table of stops with a headway or a number of buses, or a GTFS feed. */
  readonly routes?: readonly string[];
}

export interface Answer {
  /** Every run that riders who leave during the outage could take. */
  readonly runs: readonly Run[];
  /** Those that the tables of routes need. */
  readonly buses?: number;
  readonly warnings: readonly string[];
}

async function readRoutes(source: string, context: Context): Promise<Changes> {
  const file = sourceLabel(source);
  const bytes = !isUrl(source) && (await isFolder(source)) ? undefined : await readBytes(source, { maxBytes: MOST_BYTES });
  const isTable = bytes && (!isZip(bytes) || bytes.includes('[Content_Types].xml'));
  return isTable ? readRouteTable(file, bytes, context) : runsOfFeed(file, await loadTimetable([source]), context);
}

export async function readAnswer({ tripUpdates = [], routes = [] }: AnswerFiles, context: Context): Promise<Answer> {
  if (tripUpdates.length + routes.length === 0)
    throw new InputError('Say what to score, with --trip-updates FILE or --routes FILE.');
  const changes: Changes[] = [];
  for (const source of tripUpdates)
    changes.push(readTripUpdates(sourceLabel(source), await readBytes(source, { maxBytes: MOST_BYTES }), context));
  for (const source of routes) changes.push(await readRoutes(source, context));

  const { timetable, outages, window } = context;
  const around = { from: window.from, until: window.until + LONGEST_JOURNEY };
  const trains = railChanges(timetable, outages, around);
  const removed = new Set([...trains.map(({ run }) => runKey(run)), ...changes.flatMap((some) => some.removed)]);
  const counts = changes.flatMap(({ buses }) => buses ?? []);
  return {
    runs: [
      ...timetable.runsDuring(around).filter((run) => !removed.has(runKey(run))),
      ...trains.flatMap(runsOf),
      ...changes.flatMap(({ added }) => added),
    ],
    buses: counts.length > 0 ? counts.reduce((a, b) => a + b) : undefined,
    warnings: changes.flatMap(({ warnings }) => warnings),
  };
}
