import { is, joined, type Term } from './terms.js';
import { isDash } from './tokens.js';

type Found = { readonly length: number; readonly term: Term } | undefined;

const CLOCK = /^(\d{1,2})(?:[hu](\d\d)?|(am|pm|a|p))?$/;
const MINUTES = /^([0-5]\d)(h|u|am|pm)?$/;
const DAY_NUMBER = /^([0-3]?\d)(?:st|nd|rd|th|er|o|e)?$/;
const YEAR = /^20\d\d$/;

/** Joins numbers and words into dates and times of day. With `isMonthFirst`, 2/4 is in February. */
export function withDatesAndClocks(terms: readonly Term[], isMonthFirst: boolean): Term[] {
  const found: Term[] = [];
  for (let i = 0; i < terms.length;) {
    const rest =
      /^\d/.test(terms[i].word) || is(terms[i], 'month', 'holiday', 'noon', 'midnight', 'lastTrain') ? terms.slice(i, i + 6) : [];
    const time =
      rest.length > 0 && isFree(rest[0])
        ? (numericDate(rest, isMonthFirst) ?? clockOf(rest, found.at(-1)) ?? writtenDate(rest))
        : undefined;
    found.push(time?.term ?? terms[i]);
    i += time?.length ?? 1;
  }
  for (let i = found.length - 2; i >= 0; i--) found[i] = borrowed(found, i, 1) ?? found[i];
  for (let i = 1; i < found.length; i++) found[i] = borrowed(found, i, -1) ?? found[i];
  return found;
}

/** A bare number that happens to start a station's name, or to be a line's, may still be a day or an hour. */
function isFree({ stations, routes, start, end, raw }: Term): boolean {
  return !routes && (!stations || end - start === raw.length);
}

function dateOf(terms: readonly Term[], day: number, month: number, year?: number): Found {
  if (day < 1 || day > 31 || month < 1 || month > 12) return undefined;
  const date = { day, month, year: year === undefined || year > 99 ? year : 2000 + year };
  return { length: terms.length, term: joined(terms, { kinds: ['date'], date }) };
}

function numericDate(terms: readonly Term[], isMonthFirst: boolean): Found {
  const separator = terms[1]?.before;
  if (!['.', '/', '-'].includes(separator) || !/^\d+$/.test(terms[0].word) || !/^\d\d?$/.test(terms[1].word)) return undefined;
  const hasThird = terms[2]?.before === separator && /^(20)?\d\d$/.test(terms[2].word);
  const [a, b, c] = terms.map(({ word }) => Number(word));
  if (YEAR.test(terms[0].word)) return hasThird ? dateOf(terms.slice(0, 3), c, b, a) : undefined;
  // "22.10" is a time of day, and "22.10." a day.
  const isDay = separator === '/' || (separator === '.' && (a > 24 || (terms[2]?.before ?? '.').startsWith('.')));
  if (!hasThird && (!isDay || is(terms[2], 'oclock', 'am', 'pm'))) return undefined;
  const [day, month] = separator !== '.' && (b > 12 || (isMonthFirst && a <= 12)) ? [b, a] : [a, b];
  return dateOf(terms.slice(0, hasThird ? 3 : 2), day, month, hasThird ? c : undefined);
}

function writtenDate(terms: readonly Term[]): Found {
  const [first] = terms;
  if (is(first, 'holiday')) return dateOf([first], first.value! % 100, Math.floor(first.value! / 100));
  const monthAt = is(first, 'month') ? 0 : is(terms[1], 'month') ? 1 : is(terms[1], 'filler') && is(terms[2], 'month') ? 2 : -1;
  const number = terms[monthAt === 0 ? 1 : 0];
  const day = monthAt < 0 || !number || !isFree(number) ? undefined : DAY_NUMBER.exec(number.word)?.[1];
  if (day === undefined || (monthAt === 0 && terms[2]?.before === ':')) return undefined;
  const length = Math.max(monthAt, 1) + 1;
  const yearAt = [length, length + 1].find(
    (i) => YEAR.test(terms[i]?.word ?? '') && (i === length || is(terms[length], 'filler')),
  );
  return dateOf(
    terms.slice(0, yearAt ? yearAt + 1 : length),
    Number(day),
    terms[monthAt].value!,
    yearAt && Number(terms[yearAt].word),
  );
}

function clockOf(terms: readonly Term[], earlier: Term | undefined): Found {
  const at = (length: number, minutes: number): Found => ({
    length,
    term: joined(terms.slice(0, length), { kinds: ['clock'], value: minutes }),
  });
  if (is(terms[0], 'noon', 'midnight', 'lastTrain'))
    return at(1, 60 * (is(terms[0], 'noon') ? 12 : is(terms[0], 'midnight') ? 24 : 4));
  const [written, hourText, ownMinutes, ownHalf] = CLOCK.exec(terms[0].word) ?? [];
  if (written === undefined) return undefined;
  const minutesAt = /^[:.]$/.test(terms[1]?.before ?? '') ? 1 : terms[1]?.word === 'h' && terms[2]?.before === ' ' ? 2 : 0;
  const [, minutes, suffix] = (minutesAt > 0 && MINUTES.exec(terms[minutesAt].word)) || [];
  let length = minutes === undefined ? 1 : minutesAt + 1;
  const mark = is(terms[length], 'am', 'pm', 'oclock') && terms[length].before.length <= 1 ? terms[length++] : undefined;
  if (written === hourText && minutes === undefined && !mark && !is(earlier, 'oclock')) return undefined;
  const half = is(mark, 'am') ? 'a' : is(mark, 'pm') ? 'p' : (ownHalf ?? suffix)?.[0];
  const hour = half === 'a' || half === 'p' ? (Number(hourText) % 12) + (half === 'p' ? 12 : 0) : Number(hourText);
  return hour > 24 ? undefined : at(length, 60 * hour + Number(ownMinutes ?? minutes ?? 0));
}

/** "3 to 5 May", "August 2-11" and "9 to 11 pm": a bare number takes what it lacks from the other end. */
function borrowed(terms: readonly Term[], i: number, step: 1 | -1): Term | undefined {
  const number = DAY_NUMBER.exec(terms[i].word)?.[1];
  if (number === undefined || is(terms[i], 'date', 'clock') || !isFree(terms[i])) return undefined;
  let j = i + step;
  while (Math.abs(j - i) < 4 && is(terms[j], 'to', 'until', 'and', 'filler', 'weekday')) j += step;
  const other = terms[j];
  const between = terms.slice(Math.min(i, j) + 1, Math.max(i, j) + 1);
  const isLinked = between.some((term) => is(term, 'to', 'until', 'and') || isDash(term.before) || /[,/]/.test(term.before));
  if (!other || !isLinked || (step < 0 && !is(other, 'date'))) return undefined;
  const value = Number(number);
  if (other.date && (step > 0 ? value < other.date.day : value > other.date.day && isMonthLed(terms, j)))
    return dateOf([terms[i]], value, other.date.month, other.date.year)?.term;
  if (!is(other, 'clock') || value > 24) return undefined;
  const isAfternoon = Number.parseInt(other.word) <= 12 && other.value! >= 720 && 60 * (value + 12) < other.value!;
  return joined([terms[i]], { kinds: ['clock'], value: 60 * (isAfternoon ? value + 12 : value) });
}

/** Whether a date, or the one that it borrowed its month from, was written month first. */
function isMonthLed(terms: readonly Term[], i: number): boolean {
  return terms.slice(Math.max(0, i - 5), i + 1).some((term) => is(term, 'date') && !/^\d/.test(term.word));
}
