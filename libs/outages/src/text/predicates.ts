/** What a clause says has happened. The first rule of the list that applies decides. */
import { has, is, type Kind, type Term } from './terms.js';
import { isCapitalised } from './tokens.js';

export type Event =
  /** No train runs; trains do not call; something is closed; trains are cancelled; buses replace them. */
  | 'stopped'
  | 'skipped'
  | 'closed'
  | 'cancelled'
  | 'replaced'
  /** Trains run only somewhere; they turn back somewhere; they run. */
  | 'limited'
  | 'turned'
  | 'running'
  | 'resumed'
  | 'due-to-resume'
  | 'delayed'
  | 'advice'
  | 'other';

export interface Predicate {
  readonly event: Event;
  /** The position of the term that says so, and of the thing that it is said of where that follows, as in "no trains". */
  readonly at: number;
  readonly object?: number;
}

type Rule = (terms: readonly Term[]) => Predicate | undefined;

export const TIME_WORDS: Kind[] = [
  'date',
  'clock',
  'weekday',
  'today',
  'tomorrow',
  'night',
  'evening',
  'weekend',
  'workdays',
  'every',
];
const THINGS: Kind[] = ['train', 'service', 'railLine', 'bus', 'facility', 'road', 'platform', 'delay', 'other', 'replacement'];
/** What may stand between "no" and the word that it denies. */
const ASIDES: Kind[] = [
  ...TIME_WORDS,
  'filler',
  'verb',
  'future',
  'not',
  'oneWay',
  'heading',
  'bound',
  'line',
  'whole',
  'expected',
];

function first(terms: readonly Term[], event: Event, ...kinds: Kind[]): Predicate | undefined {
  const at = terms.findIndex((term) => is(term, ...kinds));
  return at < 0 ? undefined : { event, at };
}

/** The position of what a "not" denies: the next word that matters, or else a verb before it, as in "fährt nicht". */
function findDenied(terms: readonly Term[], not: number): number | undefined {
  let strays = 0;
  for (let i = not + 1; i < terms.length; i++) {
    const term = terms[i];
    if (is(term, 'run', 'stop', 'closed', 'cancelled', 'resumed', 'normal', 'some', ...THINGS)) return i;
    // A name may be unknown to us, but a verb that we do not know is what is denied.
    if (term.kinds.length === 0) strays += isCapitalised(term) ? 0.5 : 1;
    else if (strays >= 1 || !is(term, ...ASIDES, 'place', 'between', 'and', 'or', 'at')) break;
    if (strays > 1) break;
  }
  const verb = terms.slice(0, not).findLastIndex((term) => is(term, 'run', 'stop'));
  return verb < 0 ? undefined : verb;
}

const denial: Rule = (terms) => {
  for (const [at, term] of terms.entries()) {
    const denied = is(term, 'not') ? findDenied(terms, at) : undefined;
    if (denied === undefined) continue;
    const word = terms[denied];
    if (is(word, 'stop')) return { event: 'skipped', at: denied };
    if (is(word, 'run', 'resumed'))
      return has(terms.slice(denied, denied + 3), 'normal', 'other')
        ? { event: 'delayed', at }
        : { event: 'stopped', at: denied };
    if (is(word, 'closed', 'cancelled')) return { event: 'running', at };
    if (is(word, 'normal')) return { event: 'closed', at: denied };
    if (is(word, 'some')) return { event: 'delayed', at };
    // In "no train delays" and "no service changes", the second noun is the one denied.
    let object = denied;
    while (is(terms[object + 1], ...THINGS, 'line') && terms[object + 1].before === ' ' && !is(terms[object], 'bus', 'facility'))
      object++;
    if (is(terms[object], 'delay', 'other', 'replacement')) continue;
    return { event: has(terms.slice(0, object + 4), 'stop') && !has(terms, 'between') ? 'skipped' : 'stopped', at, object };
  }
  return undefined;
};

const resumption: Rule = (terms) => {
  const off = terms.findIndex((term) => is(term, 'cancelled'));
  const subject = off > 0 && terms.slice(0, off).find((term) => is(term, 'closure', 'works', 'train', 'service', 'trip', 'stop'));
  if (
    subject &&
    is(subject, 'closure', 'works') &&
    !has(terms.slice(0, off), 'train', 'trip', 'stop') &&
    !/[:,]/.test(
      terms
        .slice(1, off + 1)
        .map(({ before }) => before)
        .join(''),
    )
  )
    return { event: 'resumed', at: off };
  const at = terms.findIndex((term) => is(term, 'resumed'));
  if (at < 0 || has(terms, 'skip') || denial(terms)) return undefined;
  const earlier = terms.slice(0, at);
  // "Closed until service resumes" and "closed again" are closures.
  if (
    has(terms, 'closed') &&
    !has(terms, 'past', 'run', 'normal') &&
    (has(earlier, 'until', 'future') || Math.abs(terms.findIndex((term) => is(term, 'closed')) - at) <= 2)
  )
    return undefined;
  const isAhead = has(terms, 'future', 'expected', 'maybe', 'tomorrow', 'date', 'weekday') || has(earlier, 'until');
  return { event: isAhead ? 'due-to-resume' : 'resumed', at };
};

const replacement: Rule = (terms) => {
  const found = first(terms, 'replaced', 'replacement');
  if (found || !has(terms, 'bus', 'railLine')) return found;
  const verb = first(terms, 'replaced', 'replace', 'replacedBy');
  if (!verb) return undefined;
  // "Escalator replacement" and "take the bus instead" replace no train.
  const replaced = is(terms[verb.at], 'replacedBy') ? terms.slice(0, verb.at) : terms.slice(verb.at);
  return has(replaced, 'train', 'service', 'railLine', 'line') ||
    (!has(terms, 'advice', 'facility') && has(terms, 'bus') && has(terms, 'between'))
    ? verb
    : undefined;
};

const limit: Rule = (terms) => {
  const at = terms.findIndex((term) => is(term, 'only'));
  if (at < 0 || has(terms, 'delay')) return undefined;
  const isNearPlace = has(terms.slice(Math.max(0, at - 3), at + 5), 'place');
  const isSplit = terms[at].end - terms[at].start > terms[at].raw.length && has(terms, 'run');
  return (isNearPlace && has(terms, 'run', 'train', 'service', 'railLine', 'line')) || isSplit
    ? { event: 'limited', at }
    : undefined;
};

/** "Ne … que" is "only", and no denial. */
const restriction: Rule = (terms) => {
  const found = limit(terms);
  return found &&
    has(terms.slice(0, found.at), 'run') &&
    terms.slice(0, found.at).filter((term) => is(term, 'not')).length === 1 &&
    !is(terms[found.at - 1], 'place') &&
    terms.findIndex((term) => is(term, 'not')) === terms.findIndex((term) => is(term, 'run')) - 1 &&
    found.at < terms.findIndex((term) => is(term, 'place'))
    ? found
    : undefined;
};

const RULES: readonly Rule[] = [
  resumption,
  restriction,
  (terms) => (has(terms, 'not') && has(terms, 'turn') && !has(terms, 'run', 'stop') ? undefined : denial(terms)),
  (terms) => first(terms, 'skipped', 'skip'),
  (terms) => first(terms, 'closed', 'closed', 'closure'),
  (terms) => first(terms, 'cancelled', 'cancelled'),
  replacement,
  (terms) => first(terms, 'advice', 'advice'),
  limit,
  (terms) => (has(terms, 'place') ? first(terms, 'turned', 'turn') : undefined),
  (terms) => first(terms, 'delayed', 'delay'),
  (terms) => first(terms, 'other', 'other'),
  (terms) =>
    first(terms, 'running', 'run', 'normal') ??
    (has(terms, 'train', 'railLine', 'bus')
      ? terms.flatMap((term, at) => (is(term, 'stop') && !is(term, 'station') ? { event: 'running' as const, at } : []))[0]
      : undefined),
];

export function findPredicate(terms: readonly Term[]): Predicate | undefined {
  for (const rule of RULES) {
    const predicate = rule(terms);
    if (predicate) return predicate;
  }
  return undefined;
}
