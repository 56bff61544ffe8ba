import { excerpt, InputError, parseNumber, type Table } from '#files';
import { parseClock } from '#schedule';
import { DAY, HOUR, type Seconds, type ServiceDate } from '#time';
import { DAYS, LATEST_DAYS } from '../days.js';

const YEAR_FIRST = /^(\d{4})([-/.]?)(\d\d?)\2(\d\d?)(?=$|[T\s]|\.0$)/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?=$|[T\s])/;

const DAY_NAMES: readonly [pattern: RegExp, days: number][] = [
  [/week_? ?end/i, DAYS.weekend],
  [/week_? ?day|work(ing)?_? ?day|mon(day)?\W+fri|werktag|ouvr[ée]|laborable|dia.[uú]til/i, DAYS.weekdays],
  [/(^|[^a-z])(sat(urday)?|samedi|samstag|s[aá]bado)($|[^a-z])/i, DAYS.saturday],
  [/(^|[^a-z])(sun(day)?|dimanche|sonntag|domingo)($|[^a-z])/i, DAYS.sunday],
  ...['mon(day)?', 'tue(s|sday)?', 'wed(nesday)?', 'thu(rs|rsday)?', 'fri(day)?'].map((name, day): [RegExp, number] => [
    new RegExp(`(^|[^a-z])${name}($|[^a-z])`, 'i'),
    2 << day,
  ]),
];

/** The days of the week that a cell or a column's title names. */
export function daysNamed(text: string): number | undefined {
  return DAY_NAMES.find(([pattern]) => pattern.test(text))?.[1];
}

export const hasDate = (text: string): boolean => YEAR_FIRST.test(text) || YEAR_LAST.test(text);

/** Reads `7:30`, `7h30`, `7 am`, the hour `7`, a spreadsheet's share of a day, and the time after a date. NaN for anything else. */
export function parseTimeOfDay(cell: string): Seconds {
  const text = cell
    .normalize('NFKC')
    .replace(YEAR_FIRST, '')
    .replace(YEAR_LAST, '')
    .replace(/^[T\s']+/, '')
    .replace(/^(\d\d?) ?h ?(\d\d)?$/i, (_, hour: string, minutes = '00') => `${hour}:${minutes}`)
    .replace(/^(\d\d?)( ?[ap]\.?m\.?)$/i, '$1:00$2');
  const number = parseNumber(text);
  const seconds = Number.isInteger(number) ? number * HOUR : number < 1 ? Math.round((number * DAY) / 60) * 60 : parseClock(text);
  return seconds >= 0 && seconds <= LATEST_DAYS * DAY ? seconds : NaN;
}

/** Reads the dates of one column. Whether `03/04/2026` has the day first is told from the column's first rows. */
export class DateReader {
  private readonly isDayFirst?: boolean;

  constructor(
    private readonly table: Table,
    column: number,
  ) {
    const dates = table.sample.flatMap((cells) => [YEAR_LAST.exec(cells[column]?.trim() ?? '') ?? []]);
    if (dates.some(([, first, mark]) => Number(first) > 12 || mark === '.')) this.isDayFirst = true;
    else if (dates.some(([, , , second]) => Number(second) > 12)) this.isDayFirst = false;
  }

  read(text: string, line: number): ServiceDate | undefined {
    const [, year, , month, day] = YEAR_FIRST.exec(text) ?? [];
    if (year) return dateOf(+year, +month, +day);
    const [, first, , second, last] = YEAR_LAST.exec(text) ?? [];
    if (!last) return spelledDate(text);
    if (this.isDayFirst === undefined && +first !== +second) {
      throw new InputError(
        `${this.table.file}, line ${line}: "${excerpt(text)}" could have the day or the month first. Write dates like 2026-12-15.`,
      );
    }
    const fullYear = last.length === 2 ? 2000 + +last : +last;
    return this.isDayFirst ? dateOf(fullYear, +second, +first) : dateOf(fullYear, +first, +second);
  }
}

/** `20 Dec 2016`, `December 20, 2016`, or a spreadsheet's count of days. */
function spelledDate(text: string): ServiceDate | undefined {
  const isSerial = /^\d{5}$/.test(text);
  const hasMonthName = /^(?=.*\d{4})(?=.*[a-z]{3})[\w ,.-]{8,30}$/i.test(text);
  const date = new Date(isSerial ? Date.UTC(1899, 11, 30 + Number(text)) : hasMonthName ? Date.parse(`${text} UTC`) : NaN);
  return dateOf(date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate());
}

function dateOf(year: number, month: number, day: number): ServiceDate | undefined {
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCMonth() === month - 1 ? date.toISOString().slice(0, 10).replaceAll('-', '') : undefined;
}
