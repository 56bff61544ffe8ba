import { groupsOf } from '#collections';
import type { EndedOutage, Outage } from '#events';
import { windowsOf, type RailChange } from '#outages';
import type { StopIndex, Timetable } from '#schedule';
import { clip, MINUTE, type EpochSeconds } from '#time';
import type { Draft } from './draft.js';
import { lineName } from './line-name.js';
import type { Text } from './wording.js';

/** The departures that a train no longer makes: from stops that it misses, and from the one where it ends short. */
function lostDepartures({ run, parts }: RailChange): { stop: StopIndex; time: EpochSeconds }[] {
  const made = new Set(parts.flatMap((part) => part.slice(0, -1)));
  return run.pattern.stops
    .slice(0, -1)
    .flatMap((stop, position) =>
      made.has(position) || !run.pattern.canBoard[position] ? [] : { stop, time: run.start + run.timing.departures[position] },
    );
}

/** A train that was stopped does not come back with the track. Each line says so from the reopening to the last gap. */
export function reopeningAlerts(
  timetable: Timetable,
  outages: readonly Outage[],
  ended: readonly EndedOutage[],
  trains: readonly RailChange[],
): Draft[] {
  const all = [...outages.map((outage) => ({ ...outage, endedAt: Infinity })), ...ended];
  const held = all.flatMap((outage) =>
    clip(windowsOf(outage), -Infinity, outage.endedAt).map((window) => ({ outage, ...window })),
  );
  return groupsOf(trains, ({ run }) => run.pattern.route).flatMap((changes) => {
    const route = timetable.routes[changes[0].run.pattern.route];
    const onLine = held.filter(({ outage }) => outage.feed === route.feed && outage.routeIds.includes(route.id));
    return [...new Set(onLine.map(({ until }) => until))].filter(Number.isFinite).flatMap((from): Draft[] => {
      const ending = onLine.filter(({ until }) => until === from).map(({ outage }) => outage.id);
      const others = onLine.filter(({ until }) => until > from);
      const isClosedAt = ({ stop, time }: { stop: StopIndex; time: EpochSeconds }): boolean =>
        others.some(({ outage, from: start, until }) => {
          const ids = [...outage.closedStations, ...outage.cuts.flat()];
          return (
            start <= time &&
            time < until &&
            (outage.extent === 'line' || ids.includes(timetable.stops[timetable.stops[stop].station].id))
          );
        });
      const lost = changes
        .filter(({ run, outageIds }) => run.start < from && outageIds.some((id) => ending.includes(id)))
        .flatMap(lostDepartures)
        .filter((departure) => departure.time >= from && !isClosedAt(departure));
      if (lost.length === 0) return [];
      const last = Math.max(...lost.map(({ time }) => time));
      const isOpen = others.every((other) => other.from > last);
      const description: Text = (words) =>
        isOpen && words.hasEveryText
          ? words.say('reopened', { time: words.clock(last) })
          : words.say('until', { end: words.time(last) });
      const stopIds = [...new Set(lost.map(({ stop }) => timetable.stops[stop].id))];
      return [
        {
          id: `reopened:${route.id}:${from}`,
          feed: route.feed,
          windows: [{ from, until: last + MINUTE }],
          effect: 'REDUCED_SERVICE',
          severityLevel: 'WARNING',
          informedEntity: stopIds.map((stopId) => ({ routeId: route.id, stopId })),
          header: (words) => words.say('someDepartures', { line: lineName(words, route) }),
          description,
        },
      ];
    });
  });
}
