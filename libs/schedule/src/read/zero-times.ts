import { DAY, HOUR, type Seconds } from '#time';
import { BLANK } from './stop-times.js';

/** A trip that starts or ends at midnight has another call within this time of it. */
const LONGEST_END_HOP: Seconds = 2 * HOUR;

/** Whether `00:00:00` can be a true time between the other times of its trip. */
function isMidnight(before: Seconds | undefined, after: Seconds | undefined): boolean {
  if (before === undefined) return after === undefined || after <= LONGEST_END_HOP;
  if (after === undefined) return before < DAY && DAY - before <= LONGEST_END_HOP;
  return before < DAY && after < before - DAY / 2;
}

/**
 * Some exporters write `00:00:00` for a time that they lack. Makes those blank, and gives the calls that had one. The first
 * and the last call cannot be blank, so they take the nearest time.
 */
export function blankFalseZeros(arrivals: Seconds[], departures: Seconds[]): number[] {
  if (!arrivals.includes(0) && !departures.includes(0)) return [];
  const times = arrivals.flatMap((arrival, call) => [arrival, departures[call]]);
  const following = times.map((): Seconds | undefined => undefined);
  for (let i = times.length - 2; i >= 0; i--) following[i] = times[i + 1] > 0 ? times[i + 1] : following[i + 1];
  const mended = new Set<number>();
  let before: Seconds | undefined;
  times.forEach((time, i) => {
    if (time > 0) before = time;
    if (time !== 0 || isMidnight(before, following[i])) return;
    const call = i >> 1;
    const isEnd = call === 0 || call === arrivals.length - 1;
    const other = times[i ^ 1];
    (i % 2 === 0 ? arrivals : departures)[call] = other > 0 ? other : isEnd ? (before ?? following[i])! : BLANK;
    mended.add(call);
  });
  return [...mended];
}
