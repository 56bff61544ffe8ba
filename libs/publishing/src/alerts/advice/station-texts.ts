import type { Route, Timetable } from '#schedule';
import { groupsOf } from '#values';
import { platformSelectors, type Draft } from '../draft.js';
import { lineName } from '../line-name.js';
import type { Wording } from '../wording.js';
import type { Stranding } from './stranded.js';
import { timingText, type Spells, type Timing } from './timing.js';

export interface Trains {
  readonly station: string;
  readonly lines: readonly Pick<Route, 'name'>[];
}

export interface BusAdvice {
  readonly bus: string;
  readonly towards: string;
  readonly stop: string;
  readonly metres: number;
  readonly timing: Timing;
  readonly stations: readonly string[];
  /** The first station on its way that has trains. */
  readonly change?: Trains;
}

export interface Advice {
  readonly buses: readonly BusAdvice[];
  readonly walk?: Trains & { readonly metres: number };
}

/** One alert for each feed whose trains fail riders at the station. */
export function draftsOf(
  timetable: Timetable,
  { station, routes }: Stranding,
  { id, facts: { buses, walk }, windows }: Spells<Advice>,
): Draft[] {
  const busesOf = (words: Wording, some: readonly BusAdvice[]): string => words.anyOf(some.map(({ bus }) => bus));
  const linesOf = (words: Wording, { lines }: Trains): string => words.anyOf(lines.map((line) => lineName(words, line)));
  const busText = (words: Wording, { bus, towards, stop, timing, stations, change }: BusAdvice): string =>
    [
      words.say('busLeaves', { bus, towards, stop, when: timingText(words, timing) }),
      ...(stations.length > Number(!!change) ? [words.say('stopsNear', { stations: words.allOf(stations) })] : []),
      ...(change ? [words.say('changeToTrain', { station: change.station, line: linesOf(words, change) })] : []),
    ].join(' ');
  const stopText = (words: Wording, some: readonly BusAdvice[]): string => {
    const metres = Math.max(...some.map((each) => each.metres));
    const way = words.say('walkToStop', { station: station.name, stop: some[0].stop, metres, buses: busesOf(words, some) });
    return [way, ...(words.hasEveryText ? some.map((advice) => busText(words, advice)) : [])].join('\n');
  };
  const walkText = (words: Wording): string[] =>
    walk && words.hasEveryText
      ? [words.say('walkToTrain', { other: walk.station, metres: walk.metres, line: linesOf(words, walk) })]
      : [];
  const header = (words: Wording): string => {
    if (buses.length > 0) return words.say('takeBus', { station: station.name, buses: busesOf(words, buses) });
    if (words.hasEveryText) return words.say('walkToStation', { station: station.name, other: walk!.station });
    return words.say('someDepartures', { line: words.allOf(routes.map((route) => lineName(words, route))) });
  };
  return groupsOf(routes, ({ feed }) => feed).map((own) => ({
    id: `station:${station.stops[0].id}:${id}`,
    feed: own[0].feed,
    windows,
    effect: 'MODIFIED_SERVICE',
    severityLevel: 'WARNING',
    informedEntity: platformSelectors(timetable, own, ({ index }) => timetable.stationOf(index) === station),
    header,
    description: (words) =>
      [...walkText(words), ...groupsOf(buses, ({ stop }) => stop).map((some) => stopText(words, some))].join('\n\n') ||
      header(words),
  }));
}
