import { basename, posix, resolve } from 'node:path';
import { unescape } from 'node:querystring';
import { buffer } from 'node:stream/consumers';
import {
  excerpt,
  formatBytes,
  InputError,
  isFolder,
  isUrl,
  LIMITS,
  listFolder,
  listZip,
  readBytes,
  recoded,
  sourceLabel,
} from '#files';
import type { ListedFile, ReadSource } from '#files';
import type { FeedFiles } from './feed-files.js';
import { isOnDemandOnly } from './read/on-demand.js';

interface Found {
  /** The folders and zips between the source and the feed. */
  readonly path: string;
  readonly label: string;
  readonly tables: Map<string, ListedFile>;
}

/** A folder with one of these holds a feed, though perhaps not a whole one. */
const CORE_TABLES = ['stop_times.txt', 'trips.txt', 'stops.txt', 'routes.txt'];
const FILES_SHOWN = 10;
const ON_DEMAND = 'has only on-demand service (GTFS-Flex), with no fixed times';
const ZIP = /\.zip$/i;

function feedsAmong(files: readonly ListedFile[], label: string): Found[] {
  const folders = new Map<string, Found>();
  for (const file of files) {
    const { dir: path, base } = posix.parse(file.path);
    const folder = folders.get(path) ?? {
      path,
      label: path ? `${label}/${excerpt(path)}` : label,
      tables: new Map<string, ListedFile>(),
    };
    folders.set(path, folder);
    const name = base.toLowerCase().replace(/\.csv$/, '.txt');
    if (/\.(txt|geojson)$/.test(name) && (!folder.tables.has(name) || !/\.csv$/i.test(base))) folder.tables.set(name, file);
  }
  const feeds = [...folders.values()].filter(({ tables }) => CORE_TABLES.some((name) => tables.has(name)));
  const whole = feeds.filter(({ tables }) => CORE_TABLES.every((name) => tables.has(name)));
  const top = whole.filter(({ path }) => path === '');
  return [top, whole].find((found) => found.length > 0) ?? feeds;
}

/** `budget` holds what the zips inside one source may yet take up, all together. */
async function findFeeds(
  files: readonly ListedFile[],
  label: string,
  depth: number,
  budget: { bytes: number; zips: number },
): Promise<Found[]> {
  const found = feedsAmong(files, label);
  if (found.length > 0) return found;
  for (const file of files.filter(({ path }) => ZIP.test(path))) {
    if (depth >= LIMITS.zipDepth)
      throw new InputError(`${file.label} lies past the limit of ${LIMITS.zipDepth} zips within each other.`);
    if ((budget.bytes -= file.size) < 0 || --budget.zips < 0) {
      throw new InputError(
        `${label} holds zips past the limit of ${LIMITS.feeds}, or of ${formatBytes(LIMITS.fileBytes)} in all.`,
      );
    }
    const inner = await findFeeds(await listZip(file.label, await buffer(file.read())), file.label, depth + 1, budget);
    found.push(...inner.map((feed) => ({ ...feed, path: posix.join(file.path.replace(ZIP, ''), feed.path) })));
  }
  return found;
}

/** A feed's name becomes part of file names and URLs. */
const safeName = (text: string): string => text.replace(/[\\/:*?"<>|\p{Cc}]+/gu, '-').replace(/^\.+/, '');

/** A URL's file cannot be renamed, so its fragment, which no server sees, may stand for it. */
function nameOf(source: string): string {
  const url = isUrl(source) ? new URL(source) : undefined;
  const file = url ? unescape(url.hash.slice(1) || posix.basename(url.pathname)) : basename(resolve(source));
  return safeName(file.replace(ZIP, '')) || 'gtfs';
}

function nameClash(first: FeedFiles, second: FeedFiles): InputError {
  const remedy = [first, second].some(({ label }) => isUrl(label))
    ? 'End a URL with #NAME to name its feed, as in https://example.org/gtfs.zip#bus.'
    : 'A feed takes its name from its file, so rename one of them.';
  return new InputError(`${first.label} and ${second.label} are both named "${second.name}". ${remedy}`);
}

async function openSource(source: string, encoding: string | undefined, read: ReadSource): Promise<FeedFiles[]> {
  const label = sourceLabel(source);
  const zip = (await isFolder(source)) ? undefined : await read(source);
  const files = zip ? await listZip(label, zip) : await listFolder(source, 1);
  const found = await findFeeds(files, label, zip ? 1 : 0, { bytes: LIMITS.fileBytes, zips: LIMITS.feeds });
  if (found.length === 0) {
    const names = files.slice(0, FILES_SHOWN).map(({ path }) => excerpt(path));
    const holds = names.length > 0 ? `It holds ${names.join(', ')}${files.length > FILES_SHOWN ? ', …' : '.'}` : 'It is empty.';
    throw new InputError(`${label} is not a GTFS feed: it has no stops.txt or trips.txt. ${holds}`);
  }
  return found.map(({ path, label, tables }) => ({
    name: found.length === 1 ? nameOf(source) : `${nameOf(source)}-${safeName(path)}`,
    label,
    tables: new Map([...tables].map(([name, file]) => [name, { ...file, read: () => recoded(file.read(), encoding) }])),
    content: () => (zip ? [zip] : [...tables.values()].map((table) => table.read())),
  }));
}

/**
 * Finds the feeds in zips, folders and URLs. A source that holds several gives each the name `SOURCE-PATH`.
 * `encoding` is the code page of the tables that are not Unicode. `read` gives the bytes of each zip.
 * A feed with on-demand service alone is left out, and `onPassedOver` hears its name and the reason.
 */
export async function openFeeds(
  sources: readonly string[],
  encoding?: string,
  read: ReadSource = readBytes,
  onPassedOver?: (name: string, reason: string) => void,
): Promise<FeedFiles[]> {
  if (sources.length === 0) throw new InputError('No GTFS feed was given.');
  const feeds: FeedFiles[] = [];
  const onDemand: FeedFiles[] = [];
  for (const source of sources) {
    for (const feed of await openSource(source, encoding, read)) {
      // Names that differ in letter case alone would write to one file on Windows and macOS.
      const namesake = feeds.find(({ name }) => name.toLowerCase() === feed.name.toLowerCase());
      if (namesake) throw nameClash(namesake, feed);
      if (feeds.push(feed) > LIMITS.feeds) throw new InputError(`There are more than the limit of ${LIMITS.feeds} feeds.`);
      if (await isOnDemandOnly(feed)) onDemand.push(feed);
    }
  }
  if (onDemand.length === feeds.length) throw new InputError(`${feeds[0].label} ${ON_DEMAND}. Give a feed with a timetable.`);
  for (const { name } of onDemand) onPassedOver?.(name, `The feed "${name}" ${ON_DEMAND}, so it was passed over.`);
  return feeds.filter((feed) => !onDemand.includes(feed));
}
