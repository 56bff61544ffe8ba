import { openFeeds, readFeed, timetableOf, type FeedData, type Timetable } from '#schedule';
import type { InputSettings } from '#settings';
import { Preparer, type LoadOptions } from './preparer.js';

export interface PreparedTimetable {
  readonly timetable: Timetable;
  readonly feeds: readonly FeedData[];
}

export async function prepareTimetable(sources: readonly string[], preparer: Preparer): Promise<PreparedTimetable> {
  const feeds: FeedData[] = [];
  for (const files of await openFeeds(sources)) {
    const settings = ['gtfs', files.name, [...files.tables.keys()]];
    feeds.push(
      await preparer.prepare({ label: files.label, settings, content: () => files.content(), read: () => readFeed(files) }),
    );
  }
  return { timetable: timetableOf(feeds), feeds };
}

/** The timetable alone, for services that need no places and no roads. It shares its cache entries with `loadNetwork`. */
export async function loadNetworkTimetable(inputs: Pick<InputSettings, 'gtfs'>, options: LoadOptions = {}): Promise<Timetable> {
  return (await prepareTimetable(inputs.gtfs, new Preparer(options))).timetable;
}
