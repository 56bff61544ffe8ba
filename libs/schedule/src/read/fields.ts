import { InputError, LIMITS, parseNumber, type Column, type Row } from '#files';
import { DAY, HOUR, MINUTE, type Seconds } from '#time';
import { ANSWERS } from '../data.js';

const ZERO = 48;
const COLON = 58;
const LARGEST_COUNT = 2 ** 31 - 1;
/** No journey goes on for longer, so a later time is a fault. */
const LATEST_TIME: Seconds = 30 * DAY;

function digitAt(text: string, at: number): number {
  const digit = text.charCodeAt(at) - ZERO;
  return digit >= 0 && digit <= 9 ? digit : NaN;
}

/** A whole number from 0, also as `3.0` or `1,200`, which data frames and spreadsheets write. NaN for anything else. */
export function parseCount(text: string): number {
  let value = text === '' ? NaN : 0;
  for (let at = 0; at < text.length; at++) value = value * 10 + digitAt(text, at);
  if (Number.isNaN(value) && text !== '') {
    // `1.000` is whole with either decimal mark, and so cannot be read.
    const readings = new Set([parseNumber(text, '.'), parseNumber(text, ',')].filter(Number.isInteger));
    if (readings.size === 1) [value] = readings;
  }
  return value >= 0 && value <= LARGEST_COUNT ? value : NaN;
}

/** Reads `08:05:00`, `25:05:00`, `8:05`, and `8:05:00 PM` as a spreadsheet rewrites it. NaN for anything else. */
export function parseClock(text: string): Seconds {
  if (text.length === 8 && text.charCodeAt(2) === COLON && text.charCodeAt(5) === COLON) {
    const minutes = digitAt(text, 3) * 10 + digitAt(text, 4);
    const seconds = digitAt(text, 6) * 10 + digitAt(text, 7);
    const time = (digitAt(text, 0) * 10 + digitAt(text, 1)) * HOUR + minutes * MINUTE + seconds;
    if (minutes < 60 && seconds < 60 && time >= 0) return time;
  }
  const match = /^(\d{1,3}):([0-5]?\d)(?::([0-5]?\d|60)(?:\.0+)?)?(?:\s?([ap])\.?m\.?)?$/i.exec(text);
  if (!match) return NaN;
  const [, hourText, minutes, seconds = '0', half] = match;
  if (half && Number(hourText) > 12) return NaN;
  const hours = half ? (Number(hourText) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hourText);
  const time = hours * HOUR + Number(minutes) * MINUTE + Number(seconds);
  return time <= LATEST_TIME ? time : NaN;
}

/** A field such as `wheelchair_accessible`, as a position in `ANSWERS`. */
export function readAnswer(row: Row, column: Column, name: string): number {
  const answer = parseCount(row.text(column) || '0');
  if (answer < ANSWERS.length) return answer;
  row.repair(`${name} is not from 0 to 2, and was ignored`, row.text(column));
  return 0;
}

export function refusePast(limit: number, count: number, file: string, what: string): void {
  if (count > limit) throw new InputError(`${file} has more than the limit of ${limit.toLocaleString('en')} ${what}.`);
}

/** The rows of a table by id. Of two rows with one id the later holds, in the earlier's place. */
export class RowsById<T extends { readonly id: string }> {
  readonly items: T[] = [];
  readonly positions = new Map<string, number>();

  constructor(
    private readonly file: string,
    private readonly idColumn: string,
  ) {}

  add(row: Row, item: T): void {
    if (item.id === '') return row.skip(`no ${this.idColumn}`);
    const earlier = this.positions.get(item.id);
    if (earlier !== undefined) {
      this.items[earlier] = item;
      return row.repair(`replaces an earlier row with its ${this.idColumn}`, item.id);
    }
    this.positions.set(item.id, this.items.push(item) - 1);
    refusePast(LIMITS.feedIds, this.items.length, this.file, 'rows');
  }
}
