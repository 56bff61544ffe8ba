import type { Predicate } from './predicates.js';
import { has, is, type Term } from './terms.js';
import { isDash, isNumber } from './tokens.js';

/** What a clause is about. `service` could be trains or buses, and `few` is one train or some. */
export type Subject = 'rail' | 'service' | 'station' | 'few' | 'bus' | 'facility' | 'unsaid';

/** Of a noun phrase such as "the lift at X station" or "bus service". */
export function subjectOfWords(terms: readonly Term[]): Subject {
  if (has(terms, 'facility', 'platform', 'road')) return 'facility';
  // "The tram stop" and "Metro bus" are no trains.
  const isTrain = (term: Term, i: number): boolean =>
    is(term, 'train', 'railLine') &&
    !(is(terms[i + 1], 'bus', 'replacement') && terms[i + 1].before.trim().length < 2 && !terms[i + 1].before.includes(','));
  if (terms.some(isTrain) && (has(terms, 'railLine') || !terms.some((term) => is(term, 'bus') && is(term, 'otherLine'))))
    return 'rail';
  if (has(terms, 'bus', 'replacement')) return 'bus';
  if (has(terms, 'station')) return 'station';
  return has(terms, 'service', 'line') ? 'service' : 'unsaid';
}

export function subjectOf(terms: readonly Term[], { event, at, object }: Predicate): Subject {
  if (
    isAboutFew(
      terms,
      event === 'cancelled' || (event === 'stopped' && object === undefined && !has(terms, 'railLine', 'line', 'service')),
    )
  )
    return 'few';
  if (has(terms.slice(at), 'platform') && event !== 'closed' && event !== 'replaced') return 'facility';
  if (event === 'replaced')
    return subjectOfWords(terms.slice(0, at)) === 'facility' && !has(terms, 'train', 'railLine')
      ? 'facility'
      : has(terms, 'train', 'railLine')
        ? 'rail'
        : 'service';
  const start = terms.findLastIndex(
    (term, i) => i <= at && (/[:,]/.test(term.before) || (isDash(term.before) && term.before.length > 1)),
  );
  const [heading, own] = [terms.slice(0, Math.max(0, start)), terms.slice(Math.max(0, start), at)];
  const stated = object === undefined ? subjectOfWords(own) : subjectOfWords(terms.slice(at, object + 1));
  if (stated !== 'unsaid' && stated !== 'service' && stated !== 'station') {
    // "The Red Line closure of exit 2" and "U1 hält nicht am Bahnsteig" are told by what follows at once.
    return is(terms[at], 'closure') && nounAfter(terms, at) === 'facility' ? 'facility' : stated;
  }
  const after = object === undefined ? nounAfter(terms, at) : subjectOfServiceOf(terms, object);
  if (
    after === 'bus' ||
    after === 'rail' ||
    (after === 'facility' && (stated === 'unsaid' || is(terms[at], 'closure') || object !== undefined))
  )
    return after;
  if (event === 'closed' && isUnknownThing(own)) return 'facility';
  const above = subjectOfWords(object === undefined ? heading : [...heading, ...own]);
  if (above === 'bus' || above === 'rail') return above;
  if (stated !== 'unsaid') return stated;
  return after === 'unsaid' && !(above === 'facility' && has(own, 'place')) ? above : after;
}

/** The subject that follows its verb, as in "fermeture de l'accès" and "fahren Busse". */
function nounAfter(terms: readonly Term[], at: number): Subject {
  const next = terms.findIndex(
    (term, i) =>
      i > at &&
      (/[:,]/.test(term.before) ||
        !(is(term, 'filler', 'verb', 'whole', 'part') || term.kinds.length === 0) ||
        is(term, 'cause')),
  );
  const isNear = next >= 0 && next <= at + 4 && !/[:,]/.test(terms[next].before);
  return isNear ? subjectOfWords(terms.slice(next, is(terms[next], 'service', 'line') ? next + 3 : next + 1)) : 'unsaid';
}

/** "Sin servicio de autobús". */
function subjectOfServiceOf(terms: readonly Term[], object: number): Subject {
  return is(terms[object + 1], 'filler') && is(terms[object + 2], 'bus', 'facility', 'train')
    ? subjectOfWords([terms[object + 2]])
    : 'unsaid';
}

/** No list holds everything that a station has: "the florist at X is closed", "X station florist is closed". */
function isUnknownThing(own: readonly Term[]): boolean {
  const place = own.findIndex((term) => term.place?.shape === 'list');
  if (place < 0 || has(own, 'train', 'service', 'line', 'railLine')) return false;
  const isNoun = (term: Term | undefined): boolean => term?.kinds.length === 0 && !isNumber(term) && term.raw.length > 2;
  const lead = own.slice(0, place).findLastIndex((term) => is(term, 'at') || !is(term, 'filler', 'station'));
  if (is(own[lead], 'at') && isNoun(own[lead - 1]) && !has(own.slice(0, lead), 'station')) return true;
  const rest = own.slice(place + 1).filter((term) => !is(term, 'station'));
  return (
    isNoun(rest[0]) &&
    rest[0].raw === rest[0].raw.toLowerCase() &&
    rest[0].before === ' ' &&
    has(rest.slice(1, 3), 'verb', 'future')
  );
}

/** "Some trains", "train 1505", "the 09:00 from Ashford". */
function isAboutFew(terms: readonly Term[], isCancelled: boolean): boolean {
  const isLoneClock = (i: number): boolean =>
    is(terms[i], 'clock') &&
    !is(terms[i + 1], 'clock') &&
    !(is(terms[i + 1], 'to', 'until', 'and') && has(terms.slice(i + 2, i + 5), 'clock'));
  const isBareClock = (i: number): boolean => {
    const lead = terms.slice(0, i).findLast((term) => !is(term, 'expected', 'oclock', 'filler') || is(term, 'from', 'to'));
    return (
      isLoneClock(i) &&
      !is(lead, 'from', 'to', 'until', 'after', 'between', 'and', 'clock', 'date', 'weekday') &&
      !terms[i + 1]?.before.includes(':')
    );
  };
  return terms.some((term, i) => {
    if (is(term, 'some')) {
      const next = terms
        .slice(i + 1, i + 5)
        .find((each) => each.kinds.length > 0 && !is(each, 'filler', 'some', 'oneWay', 'heading', 'bound', 'night', 'evening'));
      if (is(next, 'train', 'service', 'trip', 'railLine')) return true;
    }
    const isOfMany = has(terms, 'between', 'whole') || terms.some((each) => is(each, 'train') && !is(each, 'trip'));
    if (isBareClock(i) && ((isCancelled && !isOfMany) || is(terms[i + 1], 'trip') || is(terms[i - 1], 'trip'))) return true;
    if (term.before.endsWith('#') && isNumber(term)) return true;
    if (has(terms, 'cancelled') && is(term, 'trip') && !is(term, 'service', 'train') && !has(terms, 'whole', 'between'))
      return true;
    if (!is(term, 'trip') || is(terms[i - 1], 'not')) return false;
    const number = terms.slice(i + 1, i + 3).find((each) => each.kinds.length === 0 && /^\d{3,}$/.test(each.word));
    const clock = terms.slice(i + 1, i + 4).findIndex((each) => is(each, 'clock'));
    const isTimed =
      clock >= 0 &&
      isLoneClock(i + 1 + clock) &&
      terms.slice(i + 1, i + 1 + clock).every((each) => is(each, 'filler', 'at', 'oclock'));
    return number !== undefined || isTimed;
  });
}
