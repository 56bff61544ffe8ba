import { groupsOf } from '#collections';
import type { Route, Timetable } from '#schedule';
import { platformSelectors, type Draft } from '../draft.js';
import { lineName } from '../line-name.js';
import type { Wording } from '../wording.js';
import type { Stranding } from './stranded.js';
import { leavesText, type Leaving, type Spells } from './timing.js';

/** A stop this near, in metres, needs no directions. */
const AT_STATION = 50;
/** A walk to trains up to this long, in metres, is said before the buses, and a longer one after them. */
const SHORT_WALK = 700;

export interface Trains {
  readonly station: string;
  readonly lines: readonly Pick<Route, 'name'>[];
}

export interface BusAdvice extends Leaving {
  readonly metres: number;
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
  const busText = (words: Wording, { stations, change, ...leaving }: BusAdvice): string =>
    [
      leavesText(words, leaving),
      ...(stations.length > Number(!!change) ? [words.say('stopsNear', { stations: words.allOf(stations) })] : []),
      ...(change ? [words.say('changeToTrain', { station: change.station, line: linesOf(words, change) })] : []),
    ].join(' ');
  const stopText = (words: Wording, some: readonly BusAdvice[]): string => {
    const metres = Math.max(...some.map((each) => each.metres));
    const where = { stop: some[0].stop, buses: busesOf(words, some) };
    const isHere = metres <= AT_STATION && words.has('stopAtStation');
    const way = isHere ? words.say('stopAtStation', where) : words.say('walkToStop', { station: station.name, metres, ...where });
    return [way, ...(words.hasEveryText ? some.map((advice) => busText(words, advice)) : [])].join('\n');
  };
  const walkText = (words: Wording): string[] =>
    walk && words.hasEveryText
      ? [words.say('walkToTrain', { other: walk.station, metres: walk.metres, line: linesOf(words, walk) })]
      : [];
  const description = (words: Wording): string => {
    const stops = groupsOf(buses, ({ stop }) => stop).map((some) => stopText(words, some));
    const walksFirst = walk && walk.metres <= SHORT_WALK;
    return (walksFirst ? [...walkText(words), ...stops] : [...stops, ...walkText(words)]).join('\n\n') || header(words);
  };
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
    description,
  }));
}
