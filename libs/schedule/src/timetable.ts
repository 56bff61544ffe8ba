import type { FeedData } from './data.js';
import { FeedIndex } from './feed-index.js';
import { once } from './lazy.js';
import type { Pattern, ScheduledRun, Timetable } from './model.js';
import { stationFinder } from './stations/stations.js';

/** Joins feeds that have been read into one timetable. */
export function timetableOf(feeds: readonly FeedData[]): Timetable {
  const indexes = new Map<string, FeedIndex>();
  let [stopCount, routeCount] = [0, 0];
  for (const data of feeds) {
    indexes.set(data.feed.name, new FeedIndex(data, stopCount, routeCount));
    stopCount += data.stops.ids.length;
    routeCount += data.routes.length;
  }
  const all = [...indexes.values()];
  const routes = all.flatMap((index) => index.routes);
  const trips = once(() => all.flatMap((index) => index.data.trips.ids.map((_, trip) => index.tripAt(trip))));
  const patterns: (readonly Pattern[] | undefined)[] = [];
  const stations = once(() => stationFinder(timetable));

  const timetable: Timetable = {
    feeds: feeds.map((data) => data.feed),
    stops: all.flatMap((index) => index.stops),
    routes,
    get trips() {
      return trips();
    },
    timeZone: feeds[0].feed.timeZone,
    findStop: (feed, id) => indexes.get(feed)?.findStop(id),
    findRoute: (feed, id) => indexes.get(feed)?.findRoute(id),
    findTrip: (feed, id) => indexes.get(feed)?.findTrip(id),
    findShape: (feed, id) => indexes.get(feed)?.findShape(id),
    stationOf: (stop) => stations()(stop),
    patternsOf: (route) => (patterns[route] ??= all.flatMap((index) => index.patternsOf(route))),
    findRun: (feed, tripId, date, startTime) => indexes.get(feed)?.findRun(tripId, date, startTime),
    runsDuring(window, onlyRoutes) {
      const runs: ScheduledRun[] = [];
      if (window.from < window.until) for (const index of all) index.collectRuns(window, onlyRoutes, runs);
      return runs.sort((a, b) => a.start - b.start);
    },
  };
  return timetable;
}
