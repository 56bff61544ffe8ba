import type { Outage } from '#events';
import { leavesLineRunning, windowsOf } from '#outages';
import type { Route, Timetable } from '#schedule';
import { DAY, overlaps, type TimeWindow } from '#time';
import { platformSelectors, type Draft } from './draft.js';
import { lineName } from './line-name.js';
import type { Text } from './wording.js';

/** What is closed, where the outage holds at some time of `shown`. Only a line that is closed outright is named by its route alone. */
export function closureAlerts(timetable: Timetable, outage: Outage, shown: TimeWindow): Draft[] {
  const windows = windowsOf(outage).filter((window) => overlaps(window, shown));
  if (outage.extent === 'unknown' || windows.length === 0) return [];
  const routes = outage.routeIds.flatMap((id) => timetable.findRoute(outage.feed, id) ?? []);
  const { feed, extent, directionId, closedStations } = outage;
  const selectors = (stations?: readonly string[]): Draft['informedEntity'] =>
    platformSelectors(timetable, routes, stations && (({ id }) => stations.includes(id))).map((at) => ({ ...at, directionId }));
  const isPartial = outage.trips !== undefined || (directionId === undefined && leavesLineRunning(timetable, outage));
  const common = { feed, windows, severityLevel: 'SEVERE', header: headerOf(timetable, outage, routes, isPartial) } as const;
  const when = periodText(windows[0]);
  const effect = isPartial ? 'REDUCED_SERVICE' : 'NO_SERVICE';

  if (extent === 'line') {
    const outright = directionId === undefined && !isPartial;
    const informedEntity = outright ? routes.map((route) => ({ routeId: route.id })) : selectors();
    return [{ ...common, id: `closed:${outage.id}`, effect, informedEntity, description: when }];
  }
  const stations = namesOf(timetable, feed, closedStations);
  const closed: Draft = {
    ...common,
    id: `closed:${outage.id}`,
    effect,
    informedEntity: selectors(closedStations),
    description: (words) =>
      isPartial && !outage.trips
        ? when(words)
        : `${extent === 'stations' ? words.say('passThrough', {}) : words.say('notServed', { stations: words.allOf(stations) })} ${when(words)}`,
  };
  const openEnds: Draft = {
    ...common,
    id: `cut:${outage.id}`,
    effect: 'MODIFIED_SERVICE',
    informedEntity: selectors(outage.cuts.flat().filter((id) => !closedStations.includes(id))),
    description: (words) => (isPartial ? when(words) : `${words.say('changeHere', {})} ${when(words)}`),
  };
  return [closed, openEnds];
}

function namesOf(timetable: Timetable, feed: string, ids: readonly string[]): string[] {
  return ids.map((id) => {
    const stop = timetable.findStop(feed, id);
    return (stop && timetable.stationOf(stop.index).name) || id;
  });
}

function headerOf(timetable: Timetable, outage: Outage, routes: readonly Route[], isPartial: boolean): Text {
  const lineText = lineOf(timetable, outage, routes);
  const stations = namesOf(timetable, outage.feed, outage.closedStations);
  const ends = endsOf(outage.cuts.map((cut) => namesOf(timetable, outage.feed, cut)));
  return (words) => {
    const line = lineText(words);
    if (isPartial) return words.say('someDepartures', { line });
    if (outage.extent === 'line') return words.say('lineClosed', { line });
    if (ends.length >= 2) return words.say('sectionClosed', { line, ends: words.allOf(ends) });
    return words.say('stationsClosed', { line, stations: words.allOf(stations) });
  };
}

/** The stations with a cut on one side only. Names stand for them, because one station can have several ids. */
function endsOf(cuts: readonly (readonly string[])[]): string[] {
  const neighbours = (name: string): Set<string> =>
    new Set(cuts.flatMap((cut) => (cut.includes(name) ? cut.filter((other) => other !== name) : [])));
  return [...new Set(cuts.flat())].filter((name) => neighbours(name).size === 1);
}

function lineOf(timetable: Timetable, { directionId }: Outage, routes: readonly Route[]): Text {
  const towards = directionId === undefined ? undefined : terminusOf(timetable, routes, directionId);
  return (words) => {
    const line = words.allOf(routes.map((route) => lineName(words, route)));
    return towards === undefined ? line : words.say('oneDirection', { line, towards });
  };
}

/** Where the longest trip in this direction ends. */
function terminusOf(timetable: Timetable, routes: readonly Route[], directionId: 0 | 1): string | undefined {
  const indices = new Set(routes.map((route) => route.index));
  const last = timetable.trips
    .filter((trip) => trip.directionId === directionId && indices.has(trip.pattern.route))
    .map((trip) => trip.pattern.stops)
    .reduce((longest, stops) => (stops.length > longest.length ? stops : longest), [])
    .at(-1);
  return last === undefined ? undefined : timetable.stationOf(last).name;
}

function periodText({ from, until }: TimeWindow): Text {
  return (words) => {
    const [start, end] = [from, until].map((time) => (Number.isFinite(time) ? words.time(time) : undefined));
    if (start === undefined) return end === undefined ? words.say('untilFurtherNotice', {}) : words.say('until', { end });
    if (end === undefined) return words.say('openPeriod', { start });
    const day = words.day(from);
    if (!words.has('sameDay') || until - from >= DAY || day !== words.day(until)) return words.say('period', { start, end });
    return words.say('sameDay', { day, start: words.clock(from), end: words.clock(until) });
  };
}
