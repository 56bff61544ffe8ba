export { describeDates, feedsOutOfDate, requireCalendar } from './coverage.js';
export type { FeedData } from './data.js';
export { loadTimetable } from './load.js';
export * from './model.js';
export { readFeed } from './read/feed.js';
export { periodEnd } from './read/frequencies.js';
export { modeOf } from './read/routes.js';
export { openFeeds, type FeedFiles } from './sources.js';
export { timetableOf } from './timetable.js';
