import { entryOf, groupsOf } from '#collections';
import { endOf, type ScheduledRun, type Timetable } from '#schedule';
import { HOUR, mapInSlices, MINUTE, type EpochSeconds, type Seconds, type TimeWindow } from '#time';
import type { Draft } from '../draft.js';
import { lineName } from '../line-name.js';
import type { Text, Wording } from '../wording.js';
import { nameOf, scheduledBus, type BusTrip, type PublishedBuses } from './buses.js';
import { endOfHour, gapsOf, minutesOf, spellsOf, timingText } from './timing.js';

/** More cancelled departures than this in an hour are told by the headway alone. */
const CANCELLATIONS_LISTED = 4;
/** A longer gap is a break in the service, not a headway. */
const LONGEST_HEADWAY = 3 * HOUR;

interface Thinning {
  readonly headway?: { readonly minutes: string; readonly usualMinutes: string };
  /** In minutes, where the gaps differ: a range such as 1–150 tells a rider nothing. */
  readonly longestWait?: { readonly minutes: number; readonly usualMinutes: number };
  readonly cancelled: readonly { readonly towards: string; readonly stop: string; readonly times: readonly EpochSeconds[] }[];
  readonly stopIds: readonly string[];
}

type Hops = Map<string, EpochSeconds[]>;

/** The departures, in order, from each stop to the next. That tells directions apart in any feed. */
function hopsOf(trips: readonly BusTrip[]): Hops {
  const hops: Hops = new Map();
  for (const { calls } of trips)
    for (let at = 1; at < calls.length; at++)
      entryOf(hops, `${calls[at - 1].stop} ${calls[at].stop}`, () => []).push(calls[at - 1].departure);
  for (const times of hops.values()) times.sort((a, b) => a - b);
  return hops;
}

/** The gaps in which a rider could stand at these hops' stops during the window. */
function gapsAt(hops: Hops, keys: Iterable<string>, { from, until }: TimeWindow): Seconds[] {
  return [...keys].flatMap((key) => {
    const times = hops.get(key) ?? [];
    return gapsOf(times).filter((gap, index) => times[index] < until && times[index + 1] > from && gap <= LONGEST_HEADWAY);
  });
}

/** Warns of each bus line that has lost departures, for as long as those would have been under way, outage or not. */
export async function thinnedLineAlerts(timetable: Timetable, buses: PublishedBuses, window: TimeWindow): Promise<Draft[]> {
  const around = { from: window.from - LONGEST_HEADWAY, until: window.until + LONGEST_HEADWAY };
  const drafts = await mapInSlices(
    groupsOf(buses.gone, ({ pattern }) => pattern.route),
    (gone) => {
      const route = timetable.routes[gone[0].pattern.route];
      const only = new Set([route.index]);
      const added = buses.added.filter((trip) => trip.route === route && trip.stretches.every(({ kind }) => kind !== 'shuttle'));
      const published = hopsOf([...buses.scheduled(around, only), ...added]);
      const usual = hopsOf(timetable.runsDuring(around, only).map((run) => scheduledBus(timetable, run)));
      const spells = spellsOf(window, (from) => {
        const missed = gone.filter((run) => run.start < endOfHour(from) && endOf(run) > from).sort((a, b) => a.start - b.start);
        const until = Math.min(endOfHour(from), Math.max(...missed.map(endOf)));
        const facts = missed.length > 0 && thinningOf(timetable, missed, published, usual, { from, until });
        return facts ? { facts, until } : undefined;
      });
      const bus = route.name;
      return spells.map(({ id, windows, facts: { headway, longestWait, cancelled, stopIds } }): Draft => {
        const header: Text = (words) =>
          headway ? words.say('lessOften', { bus }) : words.say('someDepartures', { line: lineName(words, route) });
        const headwayText = (words: Wording): string[] => {
          if (longestWait && words.has('longerWait')) return [words.say('longerWait', { bus, ...longestWait })];
          return headway ? [words.say('lessOftenDetail', { bus, ...headway })] : [];
        };
        const description: Text = (words) =>
          [
            ...(words.hasEveryText ? cancelled : []).map(({ towards, stop, times }) =>
              words.say('busCancelled', { bus, towards, stop, when: timingText(words, { times }) }),
            ),
            ...headwayText(words),
          ].join('\n') || header(words);
        const informedEntity = stopIds.map((stopId) => ({ routeId: route.id, stopId }));
        const about = { feed: route.feed, windows, informedEntity, header, description };
        return { ...about, id: `less-often:${route.id}:${id}`, effect: 'REDUCED_SERVICE', severityLevel: 'WARNING' };
      });
    },
  );
  return drafts.flat();
}

function thinningOf(
  timetable: Timetable,
  missed: readonly ScheduledRun[],
  published: Hops,
  usual: Hops,
  window: TimeWindow,
): Thinning | undefined {
  const trips = missed.map((run) => scheduledBus(timetable, run));
  const [now, before] = [published, usual].map((hops) => gapsAt(hops, hopsOf(trips).keys(), window));
  const longest = (gaps: readonly Seconds[]): Seconds => gaps.reduce((a, b) => Math.max(a, b), 0);
  const isThinner = before.length > 0 && longest(now) > longest(before) + MINUTE;
  const [minutes, usualMinutes] = isThinner ? [now, before].map(minutesOf) : [];
  const headway = minutes === usualMinutes ? undefined : { minutes, usualMinutes };
  // A line that is spaced anew has all its departures cancelled, and may lose nothing.
  const isRespaced = missed.length > CANCELLATIONS_LISTED && now.length >= before.length && now.length > 0;
  if (!headway && isRespaced) return undefined;
  const listed = headway && missed.length > CANCELLATIONS_LISTED ? [] : trips.map(({ calls }) => calls[0]);
  const isUneven = headway && `${minutes}${usualMinutes}`.includes('–');
  const [wait, usualWait] = [now, before].map((gaps) => Math.round(longest(gaps) / MINUTE));
  return {
    headway,
    longestWait: isUneven ? { minutes: wait, usualMinutes: usualWait } : undefined,
    cancelled: groupsOf(listed, ({ stop, headsign }) => `${stop} ${headsign}`).map((calls) => ({
      towards: calls[0].headsign,
      stop: nameOf(timetable, calls[0].stop),
      times: calls.map(({ departure }) => departure),
    })),
    stopIds: [...new Set(missed.flatMap(({ pattern }) => pattern.stops))].map((stop) => timetable.stops[stop].id).sort(),
  };
}
