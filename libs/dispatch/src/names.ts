import { languageOf, type Timetable } from '#schedule';
import { isWorded, type Language } from './wording/index.js';

export interface FeedNames {
  /** The language in which its drivers get their orders. */
  readonly language: Language;
  readonly stops: ReadonlyMap<string, string>;
  /** Bus routes only. */
  readonly lines: ReadonlyMap<string, string>;
}

/** What orders need of a timetable. Plain data, so that it can cross from the planning thread. */
export interface Names {
  readonly timeZone: string;
  readonly feeds: ReadonlyMap<string, FeedNames>;
  /** By a block's `operator`. */
  readonly operators: ReadonlyMap<string, string>;
}

const known = new WeakMap<Timetable, Names>();

export function namesOf(timetable: Timetable): Names {
  const { timeZone, stops, routes } = timetable;
  const feeds = (): [string, FeedNames][] =>
    timetable.feeds.map((feed) => {
      const language = languageOf(feed);
      const byId = (all: readonly { feed: string; id: string; name: string }[]): Map<string, string> =>
        new Map(all.filter((each) => each.feed === feed.name).map(({ id, name }) => [id, name]));
      const lines = byId(routes.filter(({ mode }) => mode === 'bus'));
      return [feed.name, { language: isWorded(language) ? language : 'en', stops: byId(stops), lines }];
    });
  const names = known.get(timetable) ?? {
    timeZone,
    feeds: new Map(feeds()),
    operators: new Map(routes.map(({ feed, agencyId, agencyName }) => [`${feed}:${agencyId}`, agencyName || agencyId || feed])),
  };
  known.set(timetable, names);
  return names;
}

/** A plan can be older than the timetable, so an id stands in for whatever the timetable no longer has. */
export const stopName = ({ feeds }: Names, feed: string, id: string): string => feeds.get(feed)?.stops.get(id) || id;
export const lineName = ({ feeds }: Names, feed: string, id: string): string => feeds.get(feed)?.lines.get(id) || id;
export const operatorName = ({ operators }: Names, operator: string): string => operators.get(operator) ?? operator;

/** A sentence for each feed with buses whose drivers will not get their orders in its language. */
export function orderLanguageWarnings({ feeds, routes }: Timetable): string[] {
  return feeds.flatMap((feed) => {
    const language = languageOf(feed);
    if (isWorded(language) || !routes.some((route) => route.feed === feed.name && route.mode === 'bus')) return [];
    const cause = language
      ? `Stopgap has no wording for orders in ${new Intl.DisplayNames('en', { type: 'language' }).of(language)}`
      : 'it names no language in agency_lang or feed_lang';
    return `The drivers of ${feed.name} get their orders in English, because ${cause}.`;
  });
}
