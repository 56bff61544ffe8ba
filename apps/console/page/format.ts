import { DateTime } from 'luxon';
import type { Period } from '#events';

const MINUS = '−';

export function number(value: number, decimals = 0): string {
  const text = Math.abs(value).toLocaleString('en', { maximumFractionDigits: decimals });
  return value < 0 && text !== '0' ? MINUS + text : text;
}

export function signed(value: number, decimals = 0): string {
  const text = number(value, decimals);
  return value > 0 && text !== '0' ? `+${text}` : text;
}

/** Shares under a tenth keep a decimal, as in the plan's own sentences. */
export function percent(share: number, write = number): string {
  return `${write(share * 100, Math.abs(share) < 0.1 ? 1 : 0)}%`;
}

export function count(amount: number, singular: string, plural = `${singular}s`): string {
  return `${number(amount)} ${amount === 1 ? singular : plural}`;
}

/** Estimates are good to two figures. */
export function roughly(amount: number): string {
  return number(Number(amount.toPrecision(2)));
}

export function headway(minutes: number): string {
  return minutes > 0 ? `${number(Math.max(1, minutes))} min` : 'no service';
}

/** The network's time, whatever the browser's. */
export class LocalTime {
  constructor(
    readonly zone: string,
    readonly now: number,
  ) {}

  format(time: number, tokens: string): string {
    return DateTime.fromSeconds(time, { zone: this.zone, locale: 'en' }).toFormat(tokens);
  }

  /** With the date, unless it is today's. */
  at(time: number, tokens = 'HH:mm'): string {
    const isToday = this.format(time, 'yyyyMMdd') === this.format(this.now, 'yyyyMMdd');
    return this.format(time, isToday ? tokens : `ccc d MMM ${tokens}`);
  }

  /** Reads the value of a datetime-local input. */
  parse(text: string): number | undefined {
    const time = DateTime.fromISO(text, { zone: this.zone });
    return time.isValid ? time.toSeconds() : undefined;
  }

  /** The period that is running, or else the next, in words. */
  describe(periods: readonly Period[], knownSince: number): string {
    const ahead = periods
      .filter(({ end }) => end === undefined || end > this.now)
      .sort((a, b) => (a.start ?? 0) - (b.start ?? 0));
    const { start = knownSince, end } = ahead.at(0) ?? periods.at(-1) ?? {};
    const until = end === undefined ? 'no end given' : `until ${this.at(end)}`;
    const more = ahead.length > 1 ? `, and ${count(ahead.length - 1, 'later period')}` : '';
    return `${start > this.now ? 'From' : 'Since'} ${this.at(start)}, ${until}${more}`;
  }
}
