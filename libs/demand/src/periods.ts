import { entryOf } from '#collections';
import { clip, HOUR, type EpochSeconds, type TimeWindow } from '#time';
import { daysAround, occurrencesOf } from './days.js';
import type { DemandRequest, Period } from './model.js';
import { Rhythm } from './rhythm.js';

/** Riders leave evenly through a period up to this long, and by the rhythm of the day through a longer one. */
const LONGEST_EVEN = 2 * HOUR;

/** What a window holds of one occurrence of a period. */
export interface Part {
  readonly during: TimeWindow;
  /** Of the period's riders. */
  readonly share: number;
}

const isLong = ({ from, until }: TimeWindow): boolean => until - from > LONGEST_EVEN;

/** Lays the periods of a table on the dates of a window. */
export class Periods {
  private readonly occurrences = new Map<Period, TimeWindow[]>();
  private readonly window: TimeWindow;
  private readonly rhythm?: Rhythm;

  constructor(
    periods: Iterable<Period>,
    { network: { timetable }, window, capacityOf }: Pick<DemandRequest, 'network' | 'window' | 'capacityOf'>,
  ) {
    this.window = window;
    const days = daysAround(window, timetable.timeZone);
    for (const period of periods) entryOf(this.occurrences, period, () => occurrencesOf(period, days, window));
    const long = [...this.occurrences.values()].flat().filter(isLong);
    if (long.length === 0) return;
    const span = long.reduce((all, { from, until }) => ({ from: Math.min(all.from, from), until: Math.max(all.until, until) }));
    this.rhythm = new Rhythm(timetable, span, capacityOf);
  }

  partsOf(period: Period): Part[] {
    return (this.occurrences.get(period) ?? []).map((whole) => {
      const [during] = clip([whole], this.window.from, this.window.until);
      const rhythm = isLong(whole) ? this.rhythm : undefined;
      const weightOf = (part: TimeWindow): number => rhythm?.weightOf(part) ?? part.until - part.from;
      return { during, share: weightOf(during) / weightOf(whole) };
    });
  }

  /** The time by which this share of a part's riders have left. */
  timeOf(during: TimeWindow, share: number): EpochSeconds {
    if (this.rhythm && isLong(during)) return this.rhythm.timeOf(during, share);
    return Math.floor(during.from + share * (during.until - during.from));
  }
}
