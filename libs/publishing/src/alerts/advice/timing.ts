import { entryOf } from '#collections';
import { digest } from '#digest';
import { HOUR, MINUTE, type EpochSeconds, type Seconds, type TimeWindow } from '#time';
import type { Wording } from '../wording.js';

/** Nobody is sent to a stop for a longer wait. */
export const LONGEST_WAIT = HOUR;
/** So few departures are given by their times, not by a headway. */
const TIMES_LISTED = 3;

/** When a bus leaves a stop, from some instant to the end of the clock hour. */
export interface Timing {
  /** Either these, or `minutes`. */
  readonly times?: readonly EpochSeconds[];
  /** "10", or "5–15" where the gaps differ. */
  readonly minutes?: string;
  /** Set where the headway alone would promise a bus before it, or after it. */
  readonly first?: EpochSeconds;
  readonly last?: EpochSeconds;
}

export interface Leaving {
  readonly bus: string;
  readonly towards: string;
  readonly stop: string;
  readonly timing: Timing;
  readonly isShuttle: boolean;
}

/** Advice is worded hour by hour, at the same instants on every replica. */
export function endOfHour(time: EpochSeconds): EpochSeconds {
  return time - (time % HOUR) + HOUR;
}

export function gapsOf(times: readonly EpochSeconds[]): Seconds[] {
  return times.slice(1).map((time, index) => time - times[index]);
}

const meanOf = (gaps: readonly Seconds[]): Seconds => gaps.reduce((sum, gap) => sum + gap, 0) / gaps.length;

/** One figure stands for gaps within two minutes, or a quarter, of each other. */
export function minutesOf(gaps: readonly Seconds[]): string {
  const whole = (gap: Seconds): number => Math.max(1, Math.round(gap / MINUTE));
  const [shortest, longest] = [gaps.reduce((a, b) => Math.min(a, b)), gaps.reduce((a, b) => Math.max(a, b))];
  const isEven = longest - shortest <= Math.max(2 * MINUTE, shortest / 4);
  return isEven ? String(whole(meanOf(gaps))) : `${whole(shortest)}–${whole(longest)}`;
}

/**
 * What to say of these departures, which are in order, to a rider who comes between `from` and `until`. That is the end of
 * the hour, or just after the last departure before a long pause. Undefined if the rider would wait too long.
 */
export function timingFrom(
  departures: readonly EpochSeconds[],
  from: EpochSeconds,
): { timing: Timing; times: readonly EpochSeconds[]; until: EpochSeconds } | undefined {
  const start = departures.findIndex((time) => time >= from);
  if (start < 0 || departures[start] - from > LONGEST_WAIT) return undefined;
  let end = start;
  while (departures[end] < endOfHour(from) && departures[end + 1] - departures[end] <= LONGEST_WAIT) end++;
  const times = departures.slice(start, end + 1);
  const stops = departures[end] < endOfHour(from);
  const until = stops ? departures[end] + 1 : endOfHour(from);
  if (times.length <= TIMES_LISTED) return { timing: { times }, times, until };
  const gaps = gapsOf(times);
  const first = times[0] - from > Math.max(...gaps) + MINUTE ? times[0] : undefined;
  return { timing: { minutes: minutesOf(gaps), first, last: stops ? departures[end] : undefined }, times, until };
}

/** "about every 10 min from 08:20", or "at 08:10 and 08:50". */
export function timingText(words: Wording, { times = [], minutes, first, last }: Timing): string {
  if (minutes === undefined) return words.say('atTimes', { times: words.allOf(times.map((time) => words.clock(time))) });
  let when = words.say('every', { minutes });
  if (first !== undefined) when = words.say('fromTime', { when, time: words.clock(first) });
  return last === undefined ? when : words.say('untilTime', { when, time: words.clock(last) });
}

/** A shuttle borrows the number of a line, whose own buses may leave from the same stop for somewhere else. */
export function leavesText(words: Wording, { bus, towards, stop, timing, isShuttle }: Leaving): string {
  const name = isShuttle && words.has('shuttleLeaves') ? 'shuttleLeaves' : 'busLeaves';
  return words.say(name, { bus, towards, stop, when: timingText(words, timing) });
}

/** Some advice, and the times at which it is true. The id derives from the advice alone. */
export interface Spells<Facts> {
  readonly id: string;
  readonly facts: Facts;
  readonly windows: TimeWindow[];
}

/** Walks through a window, asking what holds from each instant and until when. Where nothing does, it asks again on the hour. */
export function spellsOf<Facts>(
  window: TimeWindow,
  holdsFrom: (time: EpochSeconds) => { facts: Facts; until: EpochSeconds } | undefined,
): Spells<Facts>[] {
  const byId = new Map<string, Spells<Facts>>();
  for (let from = window.from, until; from < window.until; from = until) {
    const found = holdsFrom(from);
    until = Math.min(found?.until ?? endOfHour(from), window.until);
    if (!found) continue;
    const id = digest(found.facts, 10);
    const { windows } = entryOf(byId, id, () => ({ id, facts: found.facts, windows: [] }));
    windows.push({ from: windows.at(-1)?.until === from ? windows.pop()!.from : from, until });
  }
  return [...byId.values()];
}
