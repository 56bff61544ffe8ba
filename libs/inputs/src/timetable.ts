import { readBytes, type ReadSource } from '#files';
import { openFeeds, readFeed, timetableOf, type FeedData, type Timetable } from '#schedule';
import type { InputSettings } from '#settings';
import { Downloads } from './downloads.js';
import type { InputReport } from './model.js';
import { Preparer, type LoadOptions } from './preparer.js';

type TimetableInputs = Pick<InputSettings, 'gtfs' | 'encoding'>;

const downloadsOf = new WeakMap<Timetable, Downloads>();

/** For `openFeeds`: gives the URLs of a timetable as they were when it was loaded, from the cache, whatever their servers do. */
export function readAsLoaded(timetable: Timetable): ReadSource {
  return downloadsOf.get(timetable)?.readAgain ?? readBytes;
}

function reportOf({ feed, stops, routes, trips, patterns, shapeIds, report }: FeedData): InputReport {
  const callsOf = (pattern: number): number => patterns.offsets[pattern + 1] - patterns.offsets[pattern] - 1;
  const counts = {
    stops: stops.ids.length,
    routes: routes.length,
    trips: trips.ids.length,
    'stop times': trips.patterns.reduce((sum, pattern) => sum + callsOf(pattern), 0),
    'frequency-based trips': trips.frequencies.filter(Boolean).length,
    shapes: shapeIds.length,
  };
  return { kind: 'gtfs', name: feed.name, counts, ...report };
}

export async function prepareTimetable(
  { gtfs, encoding }: TimetableInputs,
  preparer: Preparer,
  downloads: Downloads,
): Promise<{ timetable: Timetable; reports: InputReport[] }> {
  const feeds: FeedData[] = [];
  const passedOver: InputReport[] = [];
  const passOver = (name: string, reason: string): unknown =>
    passedOver.push({ kind: 'gtfs', name, counts: {}, skipped: [], repaired: [], assumptions: [reason] });
  for (const files of await openFeeds(gtfs, encoding, downloads.read, passOver)) {
    const settings = ['gtfs', files.name, encoding, [...files.tables.keys()]];
    feeds.push(
      await preparer.prepare({ label: files.label, settings, content: () => files.content(), read: () => readFeed(files) }),
    );
  }
  const timetable = timetableOf(feeds);
  downloadsOf.set(timetable, downloads);
  return { timetable, reports: [...feeds.map(reportOf), ...passedOver] };
}

/** The timetable alone, for services that need no places and no roads. It shares its cache entries with `loadNetwork`. */
export async function loadNetworkTimetable(inputs: TimetableInputs, options: LoadOptions = {}): Promise<Timetable> {
  return (await Downloads.during(options, (downloads) => prepareTimetable(inputs, new Preparer(options), downloads))).timetable;
}
