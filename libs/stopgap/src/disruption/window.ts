import { excerpt, InputError } from '#files';
import { requireCalendar, type Timetable } from '#schedule';
import { DAY, formatLocal, parseTime, type EpochSeconds, type Seconds, type TimeWindow } from '#time';

/** A text is ISO 8601, and is in the agency's time zone unless it has an offset. */
export interface Times {
  readonly at?: string | Date;
  readonly until?: string | Date;
}

const LONGEST_WINDOW_DAYS = 7;

export interface WindowContext {
  readonly timetable: Timetable;
  readonly now: EpochSeconds;
  /** The length of a window whose end nothing else decides. */
  readonly horizon: Seconds;
}

function readTime(flag: string, time: string | Date | undefined, zone: string): EpochSeconds | undefined {
  if (time === undefined) return undefined;
  const seconds = time instanceof Date ? Math.floor(time.getTime() / 1000) : parseTime(time, zone);
  if (seconds !== undefined && !Number.isNaN(seconds)) return seconds;
  throw new InputError(`${flag} "${excerpt(String(time))}" is not a date and time. Write it like 2026-12-15T06:00.`);
}

/** What `at` and `until` leave open is taken from the outages' periods, and else from the present and the horizon. */
export function windowOf(times: Times, periods: readonly TimeWindow[], context: WindowContext): TimeWindow {
  const { timetable, now, horizon } = context;
  const show = (time: EpochSeconds): string => formatLocal(time, timetable.timeZone);
  const at = readTime('--at', times.at, timetable.timeZone);
  const given = readTime('--until', times.until, timetable.timeZone);
  const from = at ?? startOf(periods, given ?? Infinity, context);
  const until = given ?? endOf(periods, from, horizon);

  if (until <= from) {
    const start = at === undefined ? `now (${show(from)}). Give --at too` : `--at (${show(from)})`;
    throw new InputError(`--until (${show(until)}) must be later than ${start}.`);
  }
  if (until - from > LONGEST_WINDOW_DAYS * DAY) {
    throw new InputError(
      `${show(from)} to ${show(until)} is longer than the limit of ${LONGEST_WINDOW_DAYS} days. ` +
        'Plan a part at a time with --at and --until, or let `stopgap serve` roll the plan forward.',
    );
  }
  try {
    requireCalendar(timetable, { from, until });
  } catch (error) {
    throw at === undefined && from === now ? new InputError(`${(error as Error).message} Set the date with --at.`) : error;
  }
  return { from, until };
}

/** Now during an outage, else the start of the next one, else the start of the last. */
function startOf(periods: readonly TimeWindow[], before: EpochSeconds, { now, horizon }: WindowContext): EpochSeconds {
  const begun = periods
    .map(({ from, until }) => ({ from, until: Math.min(until, before) }))
    .filter(({ from, until }) => from < until)
    .sort((a, b) => a.from - b.from || 0);
  const coming = begun.find(({ until }) => until > now);
  if (coming) return Math.max(coming.from, now);
  const last = begun.at(-1);
  if (!last) return now;
  return Number.isFinite(last.from) ? last.from : last.until - horizon;
}

/** The latest end, within a day, of the periods that hold at `from`. One that lasts for longer ends at the horizon. */
function endOf(periods: readonly TimeWindow[], from: EpochSeconds, horizon: Seconds): EpochSeconds {
  const ends = periods
    .filter((period) => period.from <= from && from < period.until)
    .map(({ until }) => (until <= from + DAY ? until : from + horizon));
  return ends.length > 0 ? Math.max(...ends) : from + horizon;
}
