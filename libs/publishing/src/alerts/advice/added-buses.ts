import { groupBy } from '#collections';
import { digest } from '#digest';
import type { Timetable } from '#schedule';
import type { TimeWindow } from '#time';
import type { Draft } from '../draft.js';
import type { Text } from '../wording.js';
import { nameOf, type BusCall, type PublishedBuses } from './buses.js';
import { leavesText, spellsOf, timingFrom } from './timing.js';

/** Announces each shuttle and each extension, one direction at a time, at the stops of its trips. */
export function addedBusAlerts(timetable: Timetable, buses: PublishedBuses, window: TimeWindow): Draft[] {
  const stretches = buses.added.flatMap(({ route, calls: all, stretches }) =>
    stretches.map(({ kind, first, last }) => ({ route, kind, all, calls: all.slice(first, last + 1) })),
  );
  const alike = groupBy(stretches, ({ route, kind, calls }) =>
    digest([route.id, route.feed, kind, calls[0].headsign, calls.map(({ stop }) => timetable.stops[stop].id)], 10),
  );
  const wayOf = ({ calls }: { calls: readonly BusCall[] }): string => calls.map(({ stop }) => ` ${stop}`).join('');
  return [...alike].flatMap(([key, trips]) => {
    const [{ route, kind, calls }] = trips;
    // A bus that joins a shuttle part of the way along is no shuttle of its own.
    const isJoinedBy = ([other]: typeof trips): boolean =>
      other.route === route && other.kind === kind && other.calls.length > calls.length && wayOf(other).endsWith(wayOf(trips[0]));
    if (kind === 'shuttle' && [...alike.values()].some((others) => others.length >= trips.length && isJoinedBy(others)))
      return [];
    const bus = route.name;
    const names = calls.map(({ stop }) => nameOf(timetable, stop));
    const [from, end] = [names[0], names[names.length - 1]];
    // A shuttle that comes round to where it started is known by its far end.
    const to = end === from ? names[Math.floor(names.length / 2)] : end;
    const departures = trips.map((trip) => trip.calls[0].departure).sort((a, b) => a - b);
    const runningTime = calls[calls.length - 1].departure - calls[0].departure;
    // Riders on the line's own stops are told where it now goes, but not how often it comes from its new start.
    const stops = new Set(trips.flatMap((trip) => (kind === 'onward' ? trip.all : trip.calls).map(({ stop }) => stop)));
    const informedEntity = [...stops].map((stop) => ({ routeId: route.id, stopId: timetable.stops[stop].id }));
    const header: Text = (words) =>
      kind === 'shuttle'
        ? words.say('shuttle', { bus, from, to })
        : words.say('extended', kind === 'onward' ? { bus, from, to } : { bus, from: to, to: from });

    const spells = spellsOf(window, (time) => {
      const found = timingFrom(departures, time);
      const isUnderWay = found && found.times[found.times.length - 1] < found.until;
      const next = departures.find((departure) => departure >= (found?.until ?? 0)) ?? Infinity;
      return found && { facts: found.timing, until: isUnderWay ? Math.min(found.until + runningTime, next) : found.until };
    });
    return spells.map(({ id, facts: timing, windows }): Draft => {
      const description: Text = (words) => {
        const { minutes } = timing;
        const onward = words.allOf(names.slice(1));
        const isPlain = minutes !== undefined && timing.first === undefined && timing.last === undefined && kind !== 'inbound';
        if (isPlain && kind === 'shuttle') return words.say('shuttleDetail', { bus, stops: words.allOf(names), minutes });
        if (isPlain) return words.say('extendedDetail', { bus, from, stops: onward, minutes });
        if (!words.hasEveryText) return header(words);
        const leaves = leavesText(words, { bus, towards: calls[0].headsign, stop: from, timing, isShuttle: kind === 'shuttle' });
        return `${leaves} ${words.say('callsAt', { stops: onward })}`;
      };
      const about = { feed: route.feed, windows, informedEntity, header, description };
      return { ...about, id: `added:${key}:${id}`, effect: 'ADDITIONAL_SERVICE', severityLevel: 'INFO' };
    });
  });
}
