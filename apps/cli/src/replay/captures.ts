import { readFile } from 'node:fs/promises';
import { InputError, isFolder, listFolder } from '#files';
import { decodeAlerts, UnreadableFeed } from '#realtime';
import type { AlertSettings } from '#settings';
import { MINUTE, type EpochSeconds, type Seconds } from '#time';

export interface Capture {
  readonly name: string;
  readonly time: EpochSeconds;
  read(): Promise<Buffer>;
}

/** What people keep beside their captures. */
const OTHER_FILES = /\.(zip|md|csv|ya?ml)$/i;

/** In the order of their header timestamps. A file that has none takes the time of the one before it by name. */
export async function listCaptures(folder: string, maxBytes: number): Promise<Capture[]> {
  if (!(await isFolder(folder))) throw new InputError(`${folder} is not a folder. For one feed, use stopgap detect.`);
  const files = (await listFolder(folder, 3))
    .filter(({ path }) => !OTHER_FILES.test(path))
    .sort((a, b) => a.path.localeCompare(b.path, 'en', { numeric: true }));
  const times: (EpochSeconds | undefined)[] = [];
  for (const { label, size } of files) {
    if (size > maxBytes) throw new InputError(`${label} is larger than alerts.maxMegabytes allows.`);
    times.push(findTimestamp(await readFile(label), maxBytes) ?? times.at(-1));
  }
  const first = times.find((time) => time !== undefined);
  if (first === undefined) throw new InputError(`${folder} holds no GTFS-Realtime feed with a timestamp in its header.`);
  return files
    .map(({ path, label }, i) => ({ name: path, time: times[i] ?? first, read: () => readFile(label) }))
    .sort((a, b) => a.time - b.time);
}

function findTimestamp(bytes: Buffer, maxBytes: number): EpochSeconds | undefined {
  try {
    return decodeAlerts(bytes, { maxBytes }).timestamp;
  } catch (error) {
    if (error instanceof UnreadableFeed) return undefined;
    throw error;
  }
}

/** Captures further apart than this were picked by hand, not polled. */
const LONGEST_POLL = 5 * MINUTE;

/** As for a polled source, an outage that one capture lacks waits for the next. */
export function graceFor({ emptyFeedGraceSeconds: grace }: AlertSettings, captures: readonly Capture[]): Seconds {
  const times = [...new Set(captures.map(({ time }) => time))];
  const gaps = times
    .slice(1)
    .map((time, i) => time - times[i])
    .sort((a, b) => a - b);
  const usual = gaps.at(gaps.length >> 1) ?? Infinity;
  return grace && Math.max(grace, usual <= LONGEST_POLL ? Math.ceil(1.5 * usual) : 0);
}
