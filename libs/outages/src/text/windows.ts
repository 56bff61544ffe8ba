/** Sets the days and hours of a text in the calendar, and compares them with the periods of its alert. */
import type { Period } from '#events';
import { clip, DAY, HOUR, localDate, MINUTE, serviceDayOrigin, type EpochSeconds, type TimeWindow } from '#time';
import { covers, mergePeriods, windowsOf } from '../periods.js';
import { has } from './terms.js';
import type { Day, Moment, Span, Times } from './times.js';

/** Days since 1970-01-01, in the network's calendar. */
type DayNumber = number;
/** Minutes after midnight. The last trains of a day run after its 24th hour. */
type Hours = readonly [number, number];

const END_OF_DAY = 29 * 60;
const NIGHT: Hours = [20 * 60, 31 * 60];
const EVENING: Hours = [17 * 60, END_OF_DAY];
/** Weekend works start on Friday evening. */
const WEEKEND_LEAD = 4 * HOUR;
/** How far hours that repeat are laid out, where nothing ends them. */
const OPEN_ENDED_DAYS = 14;
const MOST_DAYS = 400;
/** Periods and words that differ by no more than this say the same. */
const TOLERANCE = 30 * MINUTE;

export interface Timing {
  readonly periods: Period[];
  /** The words give other days or hours than the alert's periods, so nothing is cancelled by either. */
  readonly disagrees: boolean;
}

export function timingOf(times: Times, periods: Period[], zone: string, now: EpochSeconds): Timing {
  const stated = windowsOf({ periods });
  const ahead = clip(stated, now);
  if (ahead.length === 0) return { periods, disagrees: false };
  const calendar = new Calendar(zone, times, ahead);
  // "Tomorrow" was written when the alert was first shown, which its period may or may not tell.
  const anchors = [...new Set([Math.min(now, Number.isFinite(stated[0].from) ? stated[0].from : now), now, ahead[0].from])];
  const readings = anchors.map((anchor) => calendar.windowsFrom(anchor));
  const judged = clip(ahead, now, calendar.horizon);
  if (readings.some((windows) => covers(windows, judged))) return { periods, disagrees: false };

  const within = (windows: readonly TimeWindow[]): TimeWindow[] =>
    stated.flatMap(({ from, until }) => clip(windows, from, until));
  const widened = (windows: readonly TimeWindow[]): TimeWindow[] =>
    windows.map(({ from, until }) => ({ from: from - TOLERANCE, until: until + TOLERANCE }));
  const onlyEndsSooner = (windows: readonly TimeWindow[]): boolean => {
    const [first, ...later] = clip(within(windows), now);
    return first !== undefined && later.length === 0 && first.from <= ahead[0].from + TOLERANCE;
  };
  const saysTomorrow = times.spans.some(({ start }) => start?.day && 'offset' in start.day && start.day.offset > 0);
  const near = readings.find((windows) => covers(widened(windows), judged) || (!saysTomorrow && onlyEndsSooner(windows)));
  if (near) return { periods: periodsOf(within(near)), disagrees: false };
  const coming = readings.find((windows) => clip(windows, now).length > 0);
  // Words that have only just run out may be about works that overrun.
  if (!coming)
    return { periods: periodsOf(readings[0].map(({ from, until }) => ({ from, until: until + HOUR }))), disagrees: true };
  const shared = clip(within(coming), now).length > 0 ? within(coming) : coming;
  return { periods: periodsOf(shared), disagrees: true };
}

function periodsOf(windows: readonly TimeWindow[]): Period[] {
  return mergePeriods(windows.map(({ from, until }) => ({ start: from, end: until })));
}

class Calendar {
  /** Hours that repeat are not laid out beyond this. */
  readonly horizon: EpochSeconds;
  private readonly origins = new Map<DayNumber, EpochSeconds>();
  private readonly start: EpochSeconds;

  constructor(
    private readonly zone: string,
    private readonly times: Times,
    ahead: readonly TimeWindow[],
  ) {
    this.start = ahead[0].from;
    const { until } = ahead.at(-1)!;
    this.horizon = Math.min(Number.isFinite(until) ? until : this.start + OPEN_ENDED_DAYS * DAY, this.start + MOST_DAYS * DAY);
  }

  windowsFrom(anchor: EpochSeconds): TimeWindow[] {
    const { spans, marks } = this.times;
    const today = this.dayAt(anchor);
    const repeats = has(marks, 'every', 'night', 'evening');
    const isWeekly = ({ start, end }: Span): boolean =>
      [start, end].every((moment) => moment?.day && 'weekday' in moment.day && (moment.clock === undefined || repeats));
    const dated = spans.filter((span) => (span.start?.day ?? span.end?.day) && !isWeekly(span));
    const clocked = spans.filter(({ start, end }) => !start?.day && !end?.day);
    const weekdays = this.weekdaysOf(spans.filter(isWeekly));
    const isOnce = dated.length === 0 && weekdays === undefined && !repeats && !has(marks, 'after', 'nextWeek');
    const [lone] = clocked;
    if (isOnce && clocked.length === 1 && !(lone.start && lone.end)) {
      const once = this.once(lone, today, anchor);
      if (once) return [once];
    }

    const hours = this.hoursOf(clocked, dated, repeats);
    const lead = has(marks, 'weekend') && !hours ? WEEKEND_LEAD : 0;
    const bounds = joinedBounds(dated.map((span) => this.windowOf(span, today, hours !== undefined)));
    if (bounds.length === 0)
      bounds.push({ from: has(marks, 'nextWeek') ? this.at(today + 7 - weekdayOf(today), 0) : -Infinity, until: Infinity });
    if (!hours && (!weekdays || dated.some(({ start, end }) => start && end)) && !(weekdays && has(marks, 'every')))
      return windowsOf({ periods: periodsOf(bounds.map(({ from, until }) => ({ from: from - lead, until }))) });
    const windows = bounds.flatMap(({ from, until }) => {
      const first = this.dayAt(Math.max(from, Math.min(anchor, this.start) - DAY, this.start - 8 * DAY));
      const last = this.dayAt(
        Math.min(until - 1, Math.max(this.horizon, this.at(first, 0)) + 7 * DAY, this.at(first + MOST_DAYS, 0)),
      );
      const days = Array.from({ length: Math.max(0, last - first + 1) }, (_, i) => first + i).filter(
        (day) => weekdays?.has(weekdayOf(day)) ?? true,
      );
      return days.flatMap((day) =>
        (hours ?? [[0, END_OF_DAY]]).map(([start, end]) => ({ from: this.at(day, start) - lead, until: this.at(day, end) })),
      );
    });
    return windows.length > 0 ? windowsOf({ periods: periodsOf(windows) }) : [];
  }

  /** "Since 08:10" and "until 14:00" happen once. "From 22:00", said in the morning, may well mean each night. */
  private once({ start, end }: Span, today: DayNumber, anchor: EpochSeconds): TimeWindow | undefined {
    if (end) {
      const until = this.at(today, end.clock!);
      return { from: -Infinity, until: until < anchor - 3 * HOUR ? this.at(today + 1, end.clock!) : until };
    }
    const from = this.at(today, start!.clock!);
    return start!.clock! < EVENING[0] || Math.abs(from - anchor) <= 3 * HOUR ? { from, until: Infinity } : undefined;
  }

  private hoursOf(clocked: readonly Span[], dated: readonly Span[], repeats: boolean): Hours[] | undefined {
    const { marks } = this.times;
    const pair = (start = 0, end = END_OF_DAY): Hours => [start, end <= start ? end + 24 * 60 : end];
    if (clocked.length > 0)
      return clocked.map(({ start, end }) => pair(start?.clock ?? (has(marks, 'night') ? NIGHT[0] : 0), end?.clock));
    const timed = dated.filter(({ start, end }) => start?.clock !== undefined && end?.clock !== undefined);
    if (timed.length > 0)
      return repeats && has(marks, 'every') ? timed.map(({ start, end }) => pair(start!.clock, end!.clock)) : undefined;
    return has(marks, 'evening') ? [EVENING] : has(marks, 'night') ? [NIGHT] : undefined;
  }

  private weekdaysOf(spans: readonly Span[]): Set<number> | undefined {
    const { marks } = this.times;
    const days = spans.flatMap(({ start, end }) => {
      const [first, last] = [start!, end!].map(({ day }) => (day as { weekday: number }).weekday);
      return Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, i) => (first + i) % 7);
    });
    if (days.length === 0)
      days.push(...(has(marks, 'weekend') ? [5, 6] : []), ...(has(marks, 'workdays') ? [0, 1, 2, 3, 4] : []));
    return days.length > 0 ? new Set(days) : undefined;
  }

  /** With `isDaily`, it only bounds the days on which the hours start. */
  private windowOf({ start, end }: Span, today: DayNumber, isDaily: boolean): TimeWindow {
    const endDay = end && (end.day ?? start!.day!);
    const last = endDay && this.dayOf('wholeMonth' in endDay ? { day: 0, month: endDay.wholeMonth + 1 } : endDay, today);
    const first = start && (start.day ? this.dayOf(start.day, today, last) : today);
    const timeOf = (day: DayNumber, { clock }: Moment, usual: number): EpochSeconds =>
      this.at(day, isDaily ? usual : (clock ?? usual));
    return {
      from: first === undefined ? -Infinity : timeOf(first, start!, 0),
      until: last === undefined ? Infinity : timeOf(last, end!, isDaily ? 24 * 60 : END_OF_DAY),
    };
  }

  /** A day with no year is the nearest such, or the last one up to the end of its span. */
  private dayOf(day: Day, today: DayNumber, latest?: DayNumber): DayNumber {
    if ('offset' in day) return today + day.offset;
    if ('wholeMonth' in day) return this.dayOf({ day: 1, month: day.wholeMonth }, today, latest);
    if ('ofAnyMonth' in day) {
      const month = Array.from({ length: 31 }, (_, i) => (latest === undefined ? today + i : latest - i));
      return month.find((each) => new Date(each * DAY * 1000).getUTCDate() === day.ofAnyMonth) ?? today;
    }
    if ('weekday' in day)
      return latest === undefined
        ? today + ((day.weekday - weekdayOf(today) + 7) % 7)
        : latest - ((weekdayOf(latest) - day.weekday + 7) % 7);
    const thisYear = new Date(today * DAY * 1000).getUTCFullYear();
    const choices = (day.year ? [day.year] : [thisYear - 1, thisYear, thisYear + 1]).map(
      (year) => Date.UTC(year, day.month - 1, day.day) / 1000 / DAY,
    );
    // Notices look further ahead than back.
    const distance = (choice: DayNumber): number =>
      latest === undefined ? Math.abs(choice - today - 60) : choice > latest ? 1000 + choice - latest : latest - choice;
    return choices.reduce((best, choice) => (distance(choice) < distance(best) ? choice : best));
  }

  private dayAt(time: EpochSeconds): DayNumber {
    const date = localDate(time, this.zone);
    return Date.UTC(+date.slice(0, 4), +date.slice(4, 6) - 1, +date.slice(6)) / 1000 / DAY;
  }

  private at(day: DayNumber, minutes: number): EpochSeconds {
    if (!this.origins.has(day)) {
      const date = new Date(day * DAY * 1000).toISOString().slice(0, 10).replaceAll('-', '');
      this.origins.set(day, serviceDayOrigin(date, this.zone));
    }
    return this.origins.get(day)! + minutes * MINUTE;
  }
}

/** From Monday. */
function weekdayOf(day: DayNumber): number {
  return (((day + 3) % 7) + 7) % 7;
}

/** "From Friday 20:45" beside "17–18 August" starts those days sooner, and "from X" beside "until Y" is one span. */
function joinedBounds(windows: readonly TimeWindow[]): TimeWindow[] {
  return windows
    .map(({ from, until }) => ({
      from: from > -Infinity ? from : Math.max(-Infinity, ...windows.map((other) => other.from).filter((time) => time < until)),
      until: until < Infinity ? until : Math.min(Infinity, ...windows.map((other) => other.until).filter((time) => time > from)),
    }))
    .filter(({ from, until }) => from < until);
}
