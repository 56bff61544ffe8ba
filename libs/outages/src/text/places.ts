import { COMPASS, has, is, isLoose, joined, type Place, type Term } from './terms.js';
import { isDash, isNumber } from './tokens.js';

/** How many words that we do not know may stand in a range, as in "between Bowling Green, Manhattan and the Zoo". */
const MOST_STRAY_WORDS = 3;

/** Words that come with a name and say nothing more. */
function isPadding(term: Term | undefined): boolean {
  return is(term, 'filler', 'station') || (is(term, 'train') && !is(term, 'trip'));
}

/** Joins the names of a sentence into ranges, lists and directions. */
export function withPlaces(sentence: readonly Term[]): Term[] {
  const terms: Term[] = [];
  for (let i = 0; i < sentence.length; i++) {
    const term = sentence[i];
    if (!term.stations) {
      terms.push(term);
      continue;
    }
    const lead = terms.findLast((each) => !isPadding(each) || is(each, 'from', 'to', 'at'));
    const recent = terms.slice(-5);
    const opener = recent.findLast((each) => is(each, 'between', 'place')) ?? recent.findLast((each) => is(each, 'from'));
    const range = is(lead, 'towards') ? undefined : findRange(sentence, i, opener, lead);
    const list = range ? undefined : listFrom(sentence, i);
    const last = range?.last ?? list!.last;
    const covered = sentence.slice(i, last + 1);
    const place = (found: Place): Term => joined(covered, { kinds: ['place'], place: found });
    if (range) terms.push(place(range.place));
    else if (is(lead, 'towards') || is(sentence[i + 1], 'bound')) {
      terms.push({ ...term, kinds: ['heading'] });
      continue;
    } else if (is(lead, 'beyond', 'after'))
      terms.push(place({ shape: 'beyond', station: term.stations, compass: COMPASS.find((side) => is(lead, side)) }));
    else if (isAside(term, terms, lead, sentence[last + 1])) {
      terms.push({ ...term, kinds: [], stations: undefined });
      continue;
    } else if (list!.stations.length === 1 && is(opener, 'between') && !is(opener, 'part') && !has(recent, 'clock', 'date')) {
      // The other end is no name that we know.
      terms.push(place({ shape: 'range', from: term.stations, to: [], isInclusive: false }));
    } else terms.push(place({ shape: is(lead, 'except') ? 'except' : 'list', stations: list!.stations }));
    i = last;
  }
  return terms;
}

/** A loose fit such as "in Brooklyn" for Brooklyn Bridge is a district, and a bare number is a number. */
function isAside(term: Term, earlier: readonly Term[], lead: Term | undefined, next: Term | undefined): boolean {
  if (!isLoose(term.stations!)) return false;
  if (/^\d+$/.test(term.word) && term.end - term.start === term.raw.length) return true;
  if (is(next, 'station') || is(earlier.at(-1), 'station') || is(lead, 'at')) return false;
  return isNumber(term) || is(lead, 'in', 'place', 'and') || next?.kinds.length === 0;
}

function findRange(
  sentence: readonly Term[],
  first: number,
  opener: Term | undefined,
  lead: Term | undefined,
): { last: number; place: Place } | undefined {
  const from = sentence[first].stations!;
  let last = findOtherEnd(sentence, first, is(opener, 'between') ? 'between' : is(lead, 'from') ? 'from' : undefined);
  if (last === undefined) return undefined;
  const isBare = !is(opener, 'between', 'from');
  if (isBare && [first, last].some((i) => isNumber(sentence[i]) && isLoose(sentence[i].stations!))) return undefined;
  // "A – B – C" runs from its first name to its last.
  while (sentence[last + 1]?.stations && isDash(sentence[last + 1].before) && isDash(sentence[last].before)) last++;
  const to = [sentence[last].stations!];
  for (;;) {
    const step: number = is(sentence[last + 1], 'or') ? 2 : Number(sentence[last + 1]?.before.trim() === '/');
    if (step === 0 || !sentence[last + step]?.stations) break;
    to.push(sentence[(last += step)].stations!);
  }
  const isInclusive = has(sentence.slice(first, last + 4), 'including');
  return { last, place: { shape: 'range', from, to, isInclusive } };
}

function findOtherEnd(sentence: readonly Term[], first: number, opener: 'between' | 'from' | undefined): number | undefined {
  let [isLinked, strays] = [false, 0];
  for (let i = first + 1; i < sentence.length && strays <= (opener ? MOST_STRAY_WORDS : 0); i++) {
    const term = sentence[i];
    if (/[\n;:]/.test(term.before) || (!opener && term.before.includes(','))) return undefined;
    isLinked ||= !!term.stations && (isDash(term.before) || (opener === 'between' && term.before.includes('/')));
    if (term.stations && isLinked) return i;
    if (is(term, 'to') || (opener === 'between' && is(term, 'and'))) isLinked = true;
    else if (term.stations) strays += opener === 'between' ? 1 : Infinity;
    else if (term.kinds.length === 0 || is(term, 'in', 'at', 'road', 'railLine', 'platform', 'including')) strays++;
    else if (!isPadding(term) && !is(term, 'train')) return undefined;
  }
  return undefined;
}

function listFrom(sentence: readonly Term[], first: number): { last: number; stations: NonNullable<Term['stations']>[] } {
  const stations = [sentence[first].stations!];
  let [last, isLinked] = [first, false];
  for (let i = first + 1; i < sentence.length; i++) {
    const term = sentence[i];
    isLinked ||= /[,/\n]/.test(term.before) || is(term, 'and', 'or');
    if (term.stations && isLinked && !is(sentence[i + 1], 'bound')) {
      stations.push(term.stations);
      [last, isLinked] = [i, false];
    } else if (!isPadding(term) && !is(term, 'and', 'or', 'at') && !(is(term, 'not') && is(sentence[i + 1], 'at', 'name'))) break;
  }
  return { last, stations };
}
