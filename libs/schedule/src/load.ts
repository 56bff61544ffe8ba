import type { FeedData } from './data.js';
import type { Timetable } from './model.js';
import { readFeed } from './read/feed.js';
import { openFeeds } from './sources.js';
import { timetableOf } from './timetable.js';

interface LoadOptions {
  /** Hears a short phrase as each step starts. */
  readonly onProgress?: (step: string) => void;
}

/** Reads GTFS feeds from zips, folders or URLs. */
export async function loadTimetable(sources: readonly string[], { onProgress }: LoadOptions = {}): Promise<Timetable> {
  const feeds: FeedData[] = [];
  for (const files of await openFeeds(sources)) {
    onProgress?.(`Reading ${files.label}`);
    feeds.push(await readFeed(files));
  }
  return timetableOf(feeds);
}
