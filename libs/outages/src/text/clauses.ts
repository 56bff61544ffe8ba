import { withPlaces } from './places.js';
import { findPredicate, type Predicate } from './predicates.js';
import { has, is, type Term } from './terms.js';
import { isCapitalised, isDash } from './tokens.js';

/** Terms that say one thing. */
export interface Clause {
  readonly terms: readonly Term[];
  /** "Due to a fault at X". Its places and its words are not what the clause is about. */
  readonly cause: readonly Term[];
  /** Nothing for a heading, or for words that we do not know. */
  readonly predicate?: Predicate;
}

export function sentencesOf(terms: readonly Term[]): Term[][] {
  const sentences: Term[][] = [];
  terms.forEach((term, i) => {
    if (i === 0 || startsSentence(terms, i)) sentences.push([]);
    sentences.at(-1)!.push(term);
  });
  return sentences;
}

function startsSentence(terms: readonly Term[], i: number): boolean {
  const [term, next, last] = [terms[i], terms[i + 1], terms[i - 1]];
  if (term.before === ' ') return false;
  if (term.before.includes('\n')) {
    // Stations listed one to a line belong to the words above them.
    const isItem = is(term, 'name') && (!next || /[\n,]/.test(next.before) || is(next, 'station'));
    return !isItem || term.before.includes('.');
  }
  if (/[!?;|•。]/.test(term.before)) return true;
  const isAbbreviation =
    is(last, 'between', 'weekday', 'towards', 'expected') ||
    (is(last, 'station', 'road') && last.raw.length <= 3) ||
    (last.kinds.length === 0 && /^\p{Lu}\p{Ll}?$/u.test(last.raw));
  return /\.\W*\s/.test(term.before) && isCapitalised(term) && !isAbbreviation && !(isDash(term.before) && is(last, 'name'));
}

/** Splits a sentence wherever a new clause may start, and joins again the pieces that have no predicate of their own. */
export function clausesOf(sentence: readonly Term[]): Clause[] {
  const clauses: { terms: Term[]; cause: Term[] }[] = [];
  let waiting: (typeof clauses)[number] = { terms: [], cause: [] };
  let isOpen = false;
  for (const piece of piecesOf(withPlaces(sentence))) {
    const { terms, cause } = withoutCause(piece);
    const hasPredicate = findPredicate(terms) !== undefined;
    const leadsOn = is(terms[0], 'for', 'but') && (has(terms, 'place') || is(terms[0], 'but'));
    isOpen &&= !hasPredicate && !leadsOn;
    const clause = isOpen ? clauses.at(-1)! : waiting;
    clause.terms.push(...terms);
    clause.cause.push(...cause);
    if (!hasPredicate) continue;
    clauses.push(waiting);
    waiting = { terms: [], cause: [] };
    isOpen = true;
  }
  if (waiting.terms.length + waiting.cause.length > 0) clauses.push(waiting);
  return clauses.map((clause) => ({ ...clause, predicate: findPredicate(clause.terms) }));
}

function piecesOf(terms: readonly Term[]): Term[][] {
  const pieces: Term[][] = [];
  terms.forEach((term, i) => {
    const isPunctuated = /[,:()]|\.\s/.test(term.before) && !is(terms[i - 1], 'between', 'station', 'weekday');
    const isJoint = is(term, 'but') || (is(term, 'and') && !is(terms[i + 1], 'clock', 'date', 'railLine', 'oneWay'));
    if (i === 0 || isPunctuated || /[,:]/.test(term.before) || isJoint || (isDash(term.before) && term.before.length > 1))
      pieces.push([]);
    pieces.at(-1)!.push(term);
  });
  return pieces;
}

/** A cause that follows the predicate runs to the end of its piece. One that comes before it runs to the subject or the verb. */
function withoutCause(piece: readonly Term[]): { terms: Term[]; cause: Term[] } {
  const start = piece.findIndex((term) => is(term, 'cause'));
  if (start < 0) return { terms: [...piece], cause: [] };
  const before = piece.slice(0, start);
  const follows = findPredicate(before) !== undefined;
  const isAbout = (term: Term): boolean =>
    is(term, 'from', 'until', 'after', 'between') && has(piece.slice(piece.indexOf(term)), 'clock', 'date', 'weekday');
  const endsCause = (term: Term): boolean =>
    follows
      ? isAbout(term) && !is(term, 'filler')
      : is(
          term,
          'verb',
          'future',
          'not',
          'closed',
          'cancelled',
          'run',
          'stop',
          'skip',
          'replace',
          'resumed',
          'turn',
          'replacement',
        );
  let end = piece.findIndex((term, i) => i > start && endsCause(term));
  if (end < 0) end = piece.length;
  else if (!follows) {
    const isSubject = (i: number): boolean =>
      is(piece[i], 'train', 'service', 'bus', 'line', 'railLine', 'station', 'some', 'whole', 'clock', 'trip') ||
      (is(piece[i], 'place') && !is(piece[i - 1], 'at', 'in', 'station'));
    while (end > start + 1 && isSubject(end - 1)) end--;
  }
  return { terms: [...before, ...piece.slice(end)], cause: piece.slice(start, end) };
}
