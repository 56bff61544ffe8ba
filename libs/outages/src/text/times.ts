/** The days and hours that a text gives, as spans that have not yet been set in a calendar. */
import { stationsIn, type Gist } from './gist.js';
import { TIME_WORDS } from './predicates.js';
import type { Statement } from './statements.js';
import { has, is, type Term } from './terms.js';
import { isDash } from './tokens.js';

export type Day =
  | NonNullable<Term['date']>
  | { readonly wholeMonth: number }
  | { readonly ofAnyMonth: number }
  | { readonly weekday: number }
  | { readonly offset: number };

/** `clock` is in minutes after midnight. */
export interface Moment {
  readonly day?: Day;
  readonly clock?: number;
}

/** A single day is a span whose two ends are the same object. */
export interface Span {
  readonly start?: Moment;
  readonly end?: Moment;
}

export interface Times {
  readonly spans: readonly Span[];
  /** Words such as "night", "weekend" and "every". */
  readonly marks: readonly Term[];
}

/** A word such as "weekend" in a longer sentence that we cannot read is likely about something else. */
const SHORT_SENTENCE = 6;

interface Point {
  role: 'start' | 'end' | 'bare';
  day?: Day;
  clock?: number;
  readonly isEstimate: boolean;
  /** No other word stands between it and the point before. */
  readonly isAdjacent: boolean;
}

/** Those said with the closure or with one of the same place, then those of sentences that say nothing else, such as "When: …". */
export function timesOf({ statements, closures: all }: Gist, statement: Statement | undefined): Times | undefined {
  const here = stationsIn(statement?.places ?? []);
  const isOfSamePlace = ({ places, lines }: Statement): boolean =>
    (lines.length === 0 || !statement?.lines.length || lines.some((line) => statement.lines.includes(line))) &&
    (places.length === 0 || here.length === 0 || stationsIn(places).every((station) => here.includes(station)));
  const closures = all.filter(isOfSamePlace);
  const isFree = ({ event, subject, terms, inHeadline }: Statement): boolean =>
    (!event &&
      subject !== 'bus' &&
      subject !== 'facility' &&
      (inHeadline || has(terms, 'date', 'clock', 'weekday', 'month') || terms.length <= SHORT_SENTENCE)) ||
    (inHeadline && (closures.length === 0 || event === 'other'));
  const groups = [closures, statements.filter((each) => !closures.includes(each) && isFree(each))].map((some) => {
    const terms = some.flatMap((each) => each.terms);
    const marks = terms.filter((term) => is(term, 'night', 'evening', 'weekend', 'workdays', 'every', 'after', 'nextWeek'));
    return { spans: some.flatMap((each) => spansOf(pointsOf(each.terms, some === closures))), marks };
  });
  const [own, more] = groups;
  const gives = (spans: readonly Span[], field: keyof Moment): boolean =>
    spans.some(({ start, end }) => (start?.[field] ?? end?.[field]) !== undefined);
  const isNew = (span: Span): boolean =>
    (['day', 'clock'] as const).some((field) => gives([span], field) && !gives(own.spans, field));
  const times = { spans: [...own.spans, ...more.spans.filter(isNew)], marks: [...own.marks, ...more.marks] };
  return times.spans.length > 0 || has(times.marks, 'night', 'evening', 'weekend', 'workdays', 'nextWeek') ? times : undefined;
}

function dayOf(terms: readonly Term[], i: number): Day | undefined {
  const term = terms[i];
  if (term.date) return term.date;
  if (is(term, 'today', 'tomorrow')) return { offset: Number(is(term, 'tomorrow')) };
  // "In October" and "on the 20th".
  const isAlone =
    is(terms[i - 1], 'in', 'at', 'from', 'until', 'filler') &&
    terms[i + 1]?.kinds.length !== 0 &&
    !is(terms[i + 1], 'road', 'station');
  if (isAlone && is(term, 'month') && (term.raw.length > 3 || is(terms[i - 1], 'in', 'at', 'until')))
    return { wholeMonth: term.value! };
  if (isAlone && term.kinds.length === 0 && /^[1-3]?\d(st|nd|rd|th)$/.test(term.word))
    return { ofAnyMonth: Number.parseInt(term.word) };
  if (!is(term, 'weekday')) return undefined;
  // "Sun", "so" and "do" are also ordinary words.
  const isSure =
    term.raw.length > 3 || has([...terms.slice(Math.max(0, i - 2), i), ...terms.slice(i + 1, i + 3)], 'date', 'clock', 'weekday');
  return isSure ? { weekday: term.value! } : undefined;
}

function pointsOf(terms: readonly Term[], isClosure: boolean): Point[] {
  const points: Point[] = [];
  let last = -Infinity;
  terms.forEach((term, i) => {
    const [day, clock] = [dayOf(terms, i), is(term, 'clock') ? term.value : undefined];
    if (day === undefined && clock === undefined) return;
    const gap = terms.slice(Math.max(0, last + 1, i - 5), i);
    const lead = gap.slice(
      gap.findLastIndex(
        (each) =>
          !is(
            each,
            'from',
            'to',
            'until',
            'after',
            'between',
            'and',
            'at',
            'turn',
            'filler',
            'expected',
            'oclock',
            ...TIME_WORDS,
          ),
      ) + 1,
    );
    const previous = lead.length === i - last - 1 ? points.at(-1) : undefined;
    last = i;
    const isDashed = previous !== undefined && isDash((lead[0] ?? term).before);
    const isLinked = has(lead, 'to') || (has(lead, 'and') && previous?.role === 'start');
    // "Le 3 mai à 22h": after a day, "à" is "at" and not "to".
    const isAt = clock !== undefined && previous?.day !== undefined && previous.clock === undefined && !has(lead, 'until');
    const isEnd = has(lead, 'until') || (previous !== undefined && (isLinked || isDashed) && !isAt);
    // "De" and "du" also just mean "of", and start something only when an end follows.
    const isFrom = lead.some((each) => is(each, 'from', 'after', 'between') && !is(each, 'filler'));
    // "The line closes at 22:00."
    const isStart = isFrom || (isClosure && clock !== undefined && !previous && has(lead, 'at', 'turn'));
    const role = isEnd ? 'end' : isStart ? 'start' : 'bare';
    const isEstimate = has(terms.slice(Math.max(0, i - 5), i), 'expected');
    const isWeekdayOfDate = previous?.day && 'weekday' in previous.day && term.date && previous.clock === undefined;
    if (isWeekdayOfDate && role === 'bare' && !has(lead, 'and')) previous.day = day;
    else points.push({ role, day, clock, isEstimate, isAdjacent: previous !== undefined && !has(lead, 'and') });
  });
  return withClocksOnDays(points);
}

/** A time joins the day before it, unless it opens hours that hold on each day, as in "Monday to Friday 22:00–05:00". */
function withClocksOnDays(points: readonly Point[]): Point[] {
  const joined: Point[] = [];
  points.forEach((point, i) => {
    const [previous, next] = [joined.at(-1), points[i + 1]];
    const follows = previous?.day && previous.clock === undefined && !point.day && point.role !== 'end';
    const isDailyStart = next?.role === 'end' ? !next.day : point.role === 'start';
    const isDayOfClock = previous && !previous.day && point.day && point.role === 'bare' && point.isAdjacent;
    const opensDays = next?.role === 'end' && next.day && points[i + 2]?.clock === undefined;
    if (follows && !isDailyStart) previous.clock = point.clock;
    else if (isDayOfClock && !opensDays) previous.day = point.day;
    else joined.push({ ...point });
  });
  return joined;
}

function spansOf(points: readonly Point[]): Span[] {
  const spans: Span[] = [];
  for (let i = 0; i < points.length; i++) {
    const [point, next] = [points[i], points[i + 1]];
    const isPair =
      point.role !== 'end' &&
      next?.role === 'end' &&
      (!!point.day === !!next.day || (point.clock !== undefined && next.clock !== undefined) || point.role === 'start');
    if (isPair) i++;
    const start = point.role === 'end' ? undefined : point;
    // An end that is only expected is no reason to put trains back in the feeds.
    const end = [isPair ? next : start ? undefined : point].find((each) => each && !each.isEstimate);
    if (start && end && start.clock !== undefined && end.clock !== undefined && !start.day !== !end.day) {
      const day = { day: start.day ?? end.day };
      spans.push({ start: day, end: day }, { start: { clock: start.clock }, end: { clock: end.clock } });
    } else if (start?.role === 'bare' && !isPair) {
      const day = { day: start.day };
      if (start.day) spans.push({ start: day, end: day });
    } else if (start ?? end) spans.push({ start, end });
  }
  return spans;
}
