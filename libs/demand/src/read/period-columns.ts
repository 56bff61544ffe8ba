import { entryOf } from '#collections';
import { excerpt, type Column, type Row, type Table } from '#files';
import { DAY, HOUR, type Seconds, type ServiceDate } from '#time';
import { bitOfDate, DAYS } from '../days.js';
import type { Period } from '../model.js';
import { isFilled } from './riders-column.js';
import { DateReader, daysNamed, hasDate, parseTimeOfDay } from './times.js';

const START = ['start_time', 'start', 'from_time', 'time_from', 'period_start', 'departure_time'];
const START_OR_RANGE = ['hour', 'hour_of_day', 'time', 'period', 'time_period', 'timestamp', 'heure', 'stunde', 'hora'];
const END = ['end_time', 'end', 'to_time', 'time_to', 'until', 'period_end'];
const DATE = ['date', 'service_date', 'datum', 'fecha'];
const DAY_TYPE = ['day_type', 'day_type_name', 'day_of_week', 'days', 'day'];
const RANGE = /^(.{1,12}?)\s*(?:[-–—]|to)\s*(.{1,12})$/;
const LONGER: readonly [pattern: RegExp, days: number][] = [
  [/year|annual|annuel|jahr|anual/i, 365],
  [/month|mensu|monat/i, 30],
  [/week(?!_? ?(day|end))/i, 7],
];

/** Weekdays are alike, so their dates are pooled. */
export function kindOfDate(date: ServiceDate): number {
  return bitOfDate(date) & DAYS.weekdays ? DAYS.weekdays : bitOfDate(date);
}

/** Tells from the columns of a table, and from the title of its column of riders, what time each row is for. */
export class PeriodColumns {
  readonly columns: readonly Column[];
  /** Whether the figures are riders an hour, whatever the length of their period. */
  readonly areHourly: boolean;
  private readonly start: Column;
  private readonly end: Column;
  private readonly date: Column;
  private readonly dayType: Column;
  private readonly dates?: DateReader;
  private readonly hasTimes: boolean;
  private readonly title: string;
  private readonly daysOfTitle: number;
  private readonly datesByKind = new Map<number, Set<ServiceDate>>();
  private readonly numbers = new Map<string, number>();
  private readonly numbersByCells = new Map<string, number | string>();
  /** A period with no end has NaN there until all rows are read. */
  private readonly read: Period[] = [];

  constructor(
    private readonly table: Table,
    riders: number,
  ) {
    this.start = table.findColumn(...START, ...START_OR_RANGE);
    this.hasTimes = isFilled(table, this.start);
    this.end = table.findColumn(...END);
    this.dayType = table.findColumn(...DAY_TYPE);
    const isDated = (column: Column): boolean =>
      column !== undefined && table.sample.some((cells) => hasDate(cells[column]?.trim() ?? ''));
    this.date = table.findColumn(...DATE) ?? [this.start, this.dayType].find(isDated);
    this.dates = this.date === undefined ? undefined : new DateReader(table, this.date);
    this.columns = [this.start, this.end, this.date, this.dayType];
    this.title = excerpt(table.header[riders]);
    this.daysOfTitle = daysNamed(this.title) ?? DAYS.all;
    this.areHourly = /hour|heure|stunde|hora/i.test(this.title);
  }

  /** The position of the row's period among those that `finish` gives. A row with no usable time is skipped. */
  numberOf(row: Row): number | undefined {
    const cells = this.columns.map((column) => row.text(column));
    const found = entryOf(this.numbersByCells, cells.join('\n'), () => this.enter(row));
    return typeof found === 'number' ? found : void row.skip(found, cells.filter(Boolean).join(' '));
  }

  /** Each period, with the number of days that its rows add up. */
  finish(): { period: Period; daysCounted: number }[] {
    const step = this.shortestStep();
    const longer = this.date === undefined ? LONGER.find(([pattern]) => pattern.test(this.title))?.[1] : undefined;
    const { file, log } = this.table;
    if (longer) log.assume(`"${this.title}" of ${file} was divided by ${longer} to give a day's riders.`);
    else if (!this.hasTimes && !this.areHourly && !/da(y|ily)|jour|tag|d[ií]a/i.test(this.title) && !this.dates) {
      log.assume(`${file} gives no times, so "${this.title}" was read as riders a day.`);
    }
    return this.read.map(({ start, end, days }) => ({
      period: { start, end: Number.isNaN(end) ? start + step : end, days },
      daysCounted: longer ?? this.datesByKind.get(days)?.size ?? 1,
    }));
  }

  /** Gives the reason where the row cannot be used. */
  private enter(row: Row): number | string {
    const times = this.timesOf(row);
    if (!times) return 'the time is not like 07:30, or the period is empty';
    const date = this.dates?.read(row.text(this.date), row.line);
    if (this.dates && !date) return 'the date is not like 2026-12-15';
    const type = row.text(this.dayType);
    const days = date ? kindOfDate(date) : /^(|all|daily)$/i.test(type) ? this.daysOfTitle : daysNamed(type);
    if (days === undefined) return 'the day is not weekday, Saturday, Sunday or the like';
    if (date) entryOf(this.datesByKind, days, () => new Set<ServiceDate>()).add(date);
    return entryOf(this.numbers, `${times.start} ${times.end} ${days}`, () => this.read.push({ ...times, days }) - 1);
  }

  private timesOf(row: Row): Pick<Period, 'start' | 'end'> | undefined {
    const text = row.text(this.start);
    const [, first = text, last = row.text(this.end)] = (hasDate(text) ? undefined : RANGE.exec(text)) ?? [];
    if (first === '' && last === '') return this.hasTimes ? undefined : { start: 0, end: DAY };
    const [start, given] = [first, last].map(parseTimeOfDay);
    if (Number.isNaN(start)) return undefined;
    if (last === '') return { start, end: NaN };
    const end = given < start || given === 0 ? given + DAY : given;
    return end > start ? { start, end } : undefined;
  }

  /** A period with no end lasts for the least time between two starts, and for an hour at the most. */
  private shortestStep(): Seconds {
    const starts = [...new Set(this.read.map(({ start }) => start))].sort((a, b) => a - b);
    return starts.slice(1).reduce((least, start, before) => Math.min(least, start - starts[before]), HOUR);
  }
}
