import type { Route } from '#schedule';
import type { Clause } from './clauses.js';
import type { StationFits } from './names.js';
import type { Event } from './predicates.js';
import { subjectOf, subjectOfWords, type Subject } from './subjects.js';
import { COMPASS, has, is, type Compass, type Place, type Term } from './terms.js';
import { isCapitalised, isNumber } from './tokens.js';

/** One direction, as far as the words give it. */
export interface Heading {
  readonly towards?: StationFits;
  readonly compass?: Compass;
}

/** What one clause says. */
export interface Statement {
  readonly event: Event | undefined;
  readonly subject: Subject;
  readonly places: readonly Place[];
  /** Those that are named only with the cause. */
  readonly causePlaces: readonly Place[];
  /** The rail lines that it is said of. */
  readonly lines: readonly Route[];
  readonly heading?: Heading;
  /** It speaks of all of a line, or of a part that it may not name. */
  readonly isWhole: boolean;
  readonly isPart: boolean;
  /** It says "may", or speaks of the past. */
  readonly isHedged: boolean;
  readonly isPast: boolean;
  readonly terms: readonly Term[];
  readonly inHeadline: boolean;
  /** Its sentence: the position among the alert's, and the words. */
  readonly sentence: number;
  readonly words: string;
}

export function statementOf(
  { terms, cause, predicate }: Clause,
  where: Pick<Statement, 'inHeadline' | 'sentence' | 'words'>,
): Statement {
  const placesOf = (some: readonly Term[]): Place[] => some.flatMap(({ place }) => place ?? []);
  const subject = predicate ? subjectOf(terms, predicate) : subjectOfWords(terms);
  const isHedged = has(terms, 'maybe');
  // "Delays and cancellations" and "trains may be cancelled" leave some trains running.
  const isThinned = predicate?.event === 'cancelled' && (isHedged || has(terms, 'delay', 'expected'));
  // "Trains run between A and B, the last stop" does not say that they usually go further.
  const isRoute = predicate?.event === 'turned' && placesOf(terms).every(({ shape }) => shape === 'range') && has(terms, 'run');
  const endsEarly = predicate?.event === 'turned' && is(terms[predicate.at + 1], 'clock');
  return {
    event: isThinned ? 'delayed' : endsEarly ? 'stopped' : isRoute ? 'running' : predicate?.event,
    subject,
    places: placesOf(terms),
    causePlaces: placesOf(cause),
    lines: linesOf(terms, predicate?.at ?? terms.findIndex((term) => is(term, 'train', 'service', 'verb'))),
    heading: headingOf(terms),
    isWhole: has(terms, 'whole') && !has(terms, 'part', 'except'),
    isPart: has(terms, 'part', 'except', 'beyond') || terms.some((_, i) => namesUnknownPlace(terms, i)),
    isHedged,
    isPast: has(terms, 'past'),
    terms,
    ...where,
  };
}

/** In "line 2 replaces line 5" it is the second that has no trains, and in "2 is replaced by 5" the first. */
function linesOf(terms: readonly Term[], at: number): Route[] {
  const named = (some: readonly Term[]): Route[] => [...new Set(some.flatMap(({ routes }) => routes ?? []))];
  if (at < 0) return named(terms);
  const [before, after] = [named(terms.slice(0, at)), named(terms.slice(at))];
  if (is(terms[at], 'replace')) return after.length > 0 || !has(terms, 'bus') ? after : before;
  const other = terms.findIndex((term, i) => i > at && is(term, 'replacedBy', 'advice', 'towards'));
  return before.length > 0 ? before : named(terms.slice(at, other < 0 ? undefined : other));
}

function headingOf(terms: readonly Term[]): Heading | undefined {
  const marks = terms.filter(
    (term, i) =>
      is(term, 'heading', 'oneWay') ||
      (is(term, 'bound') && !is(terms[i - 1], 'heading')) ||
      (is(term, 'towards') && terms[i + 1]?.kinds.length === 0 && isCapitalised(terms[i + 1]) && !isNumber(terms[i + 1])),
  );
  // "Northbound and southbound" is both directions.
  if (new Set(marks.map(({ word }) => word)).size !== 1 || has(terms, 'bothWays')) return undefined;
  return { towards: marks[0].stations, compass: COMPASS.find((side) => is(marks[0], side)) };
}

/** "Between Foo and Bar" or "in Manhattan", where we know none of these names. */
function namesUnknownPlace(terms: readonly Term[], i: number): boolean {
  if (!is(terms[i], 'between', 'at', 'in', 'from', 'some')) return false;
  const next = terms.slice(i + 1, i + 4).find((term) => !is(term, 'filler', 'expected', 'oclock'));
  if (is(next, 'station')) return !is(terms[i], 'from') && !has(terms.slice(i), 'place', 'whole');
  if (next?.kinds.length !== 0) return is(terms[i], 'between') && is(next, 'some');
  return is(terms[i], 'between')
    ? !/^\d+$/.test(next.word) || !has(terms.slice(i), 'clock', 'date')
    : isCapitalised(next) && !isNumber(next) && (!is(terms[i], 'from') || has(terms.slice(i + 2, i + 6), 'to'));
}
