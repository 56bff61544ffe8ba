/** What the statements of one text come to together. */
import { groupsOf } from '#collections';
import type { Event } from './predicates.js';
import type { Statement } from './statements.js';
import { has, type Place } from './terms.js';

/** Why a text is about no closure. */
export type Denial = 'resumed' | 'few-trips' | 'delays' | 'facility' | 'bus';

export interface Gist {
  /** 0 where it says that trains are missing, 1 where it says something else, 2 where only names were found, 3 for nothing. */
  readonly rank: number;
  readonly isUnderstood: boolean;
  /** Statements that trains are missing, and those that may tell where when these do not. */
  readonly closures: readonly Statement[];
  readonly running: readonly Statement[];
  readonly shuttles: readonly Statement[];
  /** Statements with stations, of which we cannot tell what they say. */
  readonly mentions: readonly Statement[];
  readonly denial?: {
    readonly reason: Denial;
    readonly statement: Statement;
    /** No effect outweighs it. */ readonly isFirm: boolean;
  };
  /** It also says, after the closure, that trains are back. */
  readonly isMaybeOver: boolean;
  readonly statements: readonly Statement[];
}

const CLOSING: readonly (Event | undefined)[] = ['stopped', 'skipped', 'closed', 'cancelled', 'replaced', 'limited', 'turned'];

const isAboutTrains = ({ subject }: Statement): boolean => subject !== 'bus' && subject !== 'facility' && subject !== 'few';
const hasRange = ({ places }: Statement): boolean => places.some(({ shape }) => shape === 'range');

export function gistOf(read: readonly Statement[], isUnderstood: boolean): Gist {
  const statements = withTopic(read);
  const stated = statements.filter((each) => CLOSING.includes(each.event) && isAboutTrains(each) && saysWhat(each, statements));
  const resumed = statements.filter((each) => each.event === 'resumed' && isAboutTrains(each));
  const goesOn = statements.some(({ event, isPast }) => event === 'delayed' && !isPast);
  const closures = stated.filter((closure) => !resumed.some((each) => ends(each, closure)) && !(closure.isPast && goesOn));
  const mentions = statements.filter(
    (each) =>
      !each.event && isAboutTrains(each) && (each.places.length > 0 || each.causePlaces.some(({ shape }) => shape === 'range')),
  );
  const running = statements.filter((each) => each.event === 'running' && isAboutTrains(each) && hasRange(each));
  const shuttles = statements.filter((each) => each.subject === 'bus' && !CLOSING.includes(each.event) && hasRange(each));
  const denial = closures.length > 0 ? undefined : findDenial(statements, resumed);
  const rank = closures.length > 0 ? 0 : denial ? 1 : mentions.length + running.length + shuttles.length > 0 ? 2 : 3;
  const isMaybeOver = resumed.some(({ places, terms }) => places.length === 0 && !has(terms, 'clock'));
  return {
    rank: isUnderstood ? rank : rank + 0.5,
    isUnderstood,
    closures,
    running,
    shuttles,
    mentions,
    denial,
    isMaybeOver,
    statements,
  };
}

/** A text that opens with a lift, a bus or a line is still about it in a later "it is closed". */
function withTopic(statements: readonly Statement[]): Statement[] {
  const done: Statement[] = [];
  for (const statement of statements) {
    const [opening, last] = [done.at(0), done.at(-1)];
    const { subject, event, lines, sentence } = statement;
    // "Trains run in two sections: 1. Between A and B. 2. Between C and D."
    const listing = done.findLastIndex((each) => each.event !== undefined || each.subject !== 'unsaid');
    if (
      done[listing]?.event === 'limited' &&
      !event &&
      hasRange(statement) &&
      (done[listing].places.length === 0 || has(statement.terms, 'between'))
    ) {
      done[listing] = { ...done[listing], places: [...done[listing].places, ...statement.places] };
      continue;
    }
    const isSequel = last?.sentence === sentence || (!event && subject === 'unsaid');
    const topic = last?.sentence === sentence && last.subject !== 'unsaid' ? last : opening;
    const lined = [isSequel ? last : undefined, opening].find(
      (each) => each && each.lines.length > 0 && (each.event !== 'advice' || !event),
    );
    done.push({
      ...statement,
      subject: topic && isStillAbout(topic, statement) ? topic.subject : subject,
      lines: lines.length > 0 ? lines : (lined?.lines ?? []),
    });
  }
  return done;
}

function isStillAbout(topic: Statement, { subject, event, places }: Statement): boolean {
  if (topic.subject === 'bus')
    return (
      !has(topic.terms, 'replacement', 'shuttle') && topic.event !== 'running' && subject !== 'rail' && subject !== 'facility'
    );
  if (topic.subject === 'facility')
    return subject === 'unsaid' ? places.length === 0 : event === 'replaced' && subject !== 'rail' && topic.event !== undefined;
  return topic.subject === 'few' && (event === 'replaced' || event === 'turned' || subject === 'unsaid');
}

/** "Closed" alone may be said of anything, and "cancelled" or "replacement bus" of a single train. */
function saysWhat(statement: Statement, all: readonly Statement[]): boolean {
  const { event, subject, places, isWhole, terms } = statement;
  if (places.length > 0) return true;
  if (event === 'limited')
    return !all.some(
      (each) => each.event === 'delayed' || each.event === 'other' || (each.event === event && each.places.length > 0),
    );
  if (event === 'cancelled') return isWhole || has(terms, 'railLine', 'line', 'stop', 'station');
  if (event === 'replaced')
    return (
      has(terms, 'railLine') ||
      !all.some((each) => each.subject === 'few' || (each.subject === 'facility' && CLOSING.includes(each.event)))
    );
  if (subject !== 'unsaid') return true;
  // A heading such as "Closure" or "Suspended" has little else in it.
  return (
    terms.filter(({ kinds }) => kinds.length === 0).length === 0 &&
    !all.some((each) => each.subject === 'facility' || each.subject === 'bus')
  );
}

export function stationsIn(places: readonly Place[]): unknown[] {
  return places
    .flatMap((place) =>
      place.shape === 'range' ? [place.from, ...place.to] : place.shape === 'beyond' ? [place.station] : place.stations,
    )
    .flatMap((fits) => [...fits.keys()]);
}

/** Agencies put "resumed" above the old words. A closure of another place, or in words that come first, still stands. */
function ends(resumption: Statement, closure: Statement): boolean {
  if (closure.lines.length > 0 && resumption.lines.length > 0 && !closure.lines.some((line) => resumption.lines.includes(line)))
    return false;
  if (closure.isPast) return true;
  const [back, closed] = [resumption, closure].map(({ places }) => stationsIn(places));
  const isTimed =
    has(resumption.terms, 'clock') &&
    resumption.sentence >= closure.sentence &&
    resumption.terms[0].start > closure.terms[0].start === (resumption.sentence === closure.sentence);
  if (back.length > 0 && closed.length > 0) return !isTimed && closed.every((station) => back.includes(station));
  const isLead =
    resumption.sentence < closure.sentence ||
    (resumption.sentence === closure.sentence && resumption.terms[0].start < closure.terms[0].start);
  return isLead
    ? !(resumption.isPart && closed.length > 0) && (back.length === 0 || closed.length === 0)
    : !isTimed && closed.length === 0 && closure.subject === 'unsaid';
}

function findDenial(statements: readonly Statement[], resumed: readonly Statement[]): Gist['denial'] {
  if (resumed.length > 0) return { reason: 'resumed', statement: resumed[0], isFirm: true };
  for (const sentence of groupsOf(statements, (each) => each.sentence)) {
    const other = sentence.find(
      (each) =>
        !isAboutTrains(each) && each.event && each.event !== 'advice' && (CLOSING.includes(each.event) || each.inHeadline),
    );
    if (!other || (other.subject === 'bus' && other.event === 'running')) continue;
    return {
      reason: other.subject === 'few' ? 'few-trips' : (other.subject as Denial),
      statement: other,
      isFirm: CLOSING.includes(other.event),
    };
  }
  const thinned = statements.find(({ event }) => event === 'delayed' || event === 'cancelled');
  if (thinned) return { reason: 'delays', statement: thinned, isFirm: thinned.inHeadline && thinned.event === 'delayed' };
  const normal = statements.find(
    (each) => each.event === 'running' && isAboutTrains(each) && has(each.terms, 'normal') && each.places.length === 0,
  );
  if (normal) return { reason: 'resumed', statement: normal, isFirm: normal.inHeadline };
  const topic = statements.find((each) => each.inHeadline && has(each.terms, 'facility', 'platform'));
  return topic && { reason: 'facility', statement: topic, isFirm: false };
}
