/**
 * One line of text is one stop pattern, run in both directions from 05:00 until 24:00:
 *
 *     MODE ROUTE [WORDS]: STOP MINUTE, STOP MINUTE, ...
 *
 * MODE is rail, metro, tram, bus, ferry or a route_type. A route that appears twice has two patterns.
 * MINUTE is `4`, `4-5` for an arrival and a departure, or `?` for a blank time; `no-pickup` or `no-drop-off` may follow it.
 *
 * | Words                    | Meaning                                                                  |
 * | ------------------------ | ------------------------------------------------------------------------ |
 * | every 10                 | The headway in minutes. Trips are named ROUTE-DIRECTION-HHMM: `R-0-0805` |
 * | from 06:00, until 26:00  | The first departure, and the time before which the last leaves           |
 * | at 08:00 08:25           | These departures alone                                                   |
 * | one-way                  | No trips back                                                            |
 * | by frequency, by exact-frequency | One trip a direction, named `R-0`, in frequencies.txt            |
 * | on weekdays, on weekends | Not daily                                                                |
 * | agency NAME, feed NAME   | Another operator; another feed                                           |
 *
 * A route's second pattern names its trips `R.2-0-0805`.
 */
import { HOUR, MINUTE, type Seconds } from '#time';

export interface Call {
  readonly stop: string;
  /** From the first departure; NaN where blank. */
  readonly arrival: Seconds;
  readonly departure: Seconds;
  readonly noPickup: boolean;
  readonly noDropOff: boolean;
}

export interface Line {
  readonly feed: string;
  readonly agency: string;
  readonly route: string;
  readonly type: number;
  readonly service: string;
  readonly calls: readonly Call[];
  readonly oneWay: boolean;
  readonly departures: readonly Seconds[];
  readonly frequency?: { from: Seconds; until: Seconds; headway: Seconds; exact: boolean };
}

const ROUTE_TYPES: Record<string, number> = { tram: 0, metro: 1, rail: 2, bus: 3, ferry: 4 };

function secondsOf(clock: string): Seconds {
  const [hours, minutes] = clock.split(':').map(Number);
  return hours * HOUR + minutes * MINUTE;
}

function parseCall(text: string): Call {
  const match = /^(.+?)\s+(?:\?|([\d.]+)(?:-([\d.]+))?)((?:\s+no-(?:pickup|drop-off))*)$/.exec(text.trim());
  if (!match) throw new Error(`Cannot read the call "${text.trim()}".`);
  const [, stop, arrival, departure = arrival, rules] = match;
  const seconds = (minutes: string) => Math.round(Number(minutes) * MINUTE);
  return {
    stop,
    arrival: seconds(arrival),
    departure: seconds(departure),
    noPickup: rules.includes('pickup'),
    noDropOff: rules.includes('drop'),
  };
}

function parseLine(text: string, defaultFeed: string): Line {
  const match = /^(\S+)\s+(\S+?)(\s.*?)?:\s+(.*)$/.exec(text);
  if (!match) throw new Error(`Cannot read the line "${text}".`);
  const [, mode, route, , calls] = match;
  let words = match[3] ?? '';
  const take = (pattern: string) => {
    const found = new RegExp(`\\s${pattern}(?=\\s|$)`).exec(words);
    if (found) words = words.replace(found[0], '');
    return found?.[1];
  };
  const headway = Math.round(Number(take('every\\s+([\\d.]+)') ?? 10) * MINUTE);
  const [from, until] = [secondsOf(take('from (\\S+)') ?? '05:00'), secondsOf(take('until (\\S+)') ?? '24:00')];
  const listed = take('at((?: \\d+:\\d\\d)+)')?.trim().split(' ').map(secondsOf);
  const frequency = take('by ((?:exact-)?frequency)');
  const line = {
    feed: take('feed (\\S+)') ?? defaultFeed,
    agency: take('agency (\\S+)') ?? 'transit',
    route,
    type: ROUTE_TYPES[mode] ?? Number(mode),
    service: take('on (weekdays|weekends)') ?? 'daily',
    calls: calls.split(',').map(parseCall),
    oneWay: take('(one-way)') !== undefined,
    departures: listed ?? Array.from({ length: Math.ceil((until - from) / headway) }, (_, i) => from + i * headway),
    frequency: frequency ? { from, until, headway, exact: frequency !== 'frequency' } : undefined,
  };
  if (words.trim() || Number.isNaN(line.type)) throw new Error(`Cannot read "${words.trim() || mode}" in "${text}".`);
  return line;
}

export function parseLines(text: string, defaultFeed: string): Line[] {
  const lines = text.split('\n').map((line) => line.trim());
  return lines.filter(Boolean).map((line) => parseLine(line, defaultFeed));
}
