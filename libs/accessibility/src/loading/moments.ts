import { endOf, type Run } from '#schedule';
import type { EpochSeconds, Seconds } from '#time';
import type { Area } from '../area.js';
import type { Arena } from '../heap.js';
import type { Fields } from '../records.js';

/** The kernel's `Moment` is the stop, the run, the call, and the time above these flags. */
const MOMENT_WORDS = 4;
const LETS_OFF = 1;
const LEAVES = 2;
const TAKES_ON = 4;
const FLAG_BITS = 3;
const NEVER = 2 ** 31 - 1;
/** The kernel reads boarding times four at a time. */
const OVERREAD = 4;
const SLOTS = { leastShift: 8, most: 128 };

type BoardingFields = Pick<Fields<'journeys'>, 'boardingTimes' | 'boardingMoments' | 'firstBoardings' | 'slotShift'>;

/** A timetable as the kernel scans it. */
export interface Moments {
  /** By second, and one more: the first moment at or after it. */
  readonly firstAt: Uint32Array;
  readonly fields: BoardingFields & Pick<Fields<'journeys'>, 'moments' | 'runCount' | 'departureOfCall'>;
}

/** Calls are numbered through all runs. This gives each run's first number, and the count of all. */
export function callStartsOf(runs: readonly Run[]): Uint32Array {
  const starts = new Uint32Array(runs.length + 1);
  runs.forEach(({ pattern }, run) => (starts[run + 1] = starts[run] + pattern.stops.length));
  return starts;
}

/** For each call, the time and flags of its arrival and then of its departure, or 0 where that is no moment. */
function timeCalls(area: Area, runs: readonly Run[], callStarts: Uint32Array, origin: EpochSeconds, span: Seconds): Uint32Array {
  const times = new Uint32Array(callStarts[runs.length] * 2);
  for (let run = 0; run < runs.length; run++) {
    const { pattern, timing, start } = runs[run];
    if (start > origin + span + 1 || endOf(runs[run]) < origin - 1) continue;
    const { stops, canBoard, canAlight } = pattern;
    for (let call = 0, word = callStarts[run] * 2, leaves = -NEVER; call < stops.length; call++, word += 2) {
      const arrives = Math.max(leaves, Math.round(start - origin + timing.arrivals[call]));
      if (arrives > span) break;
      const isKnown = area.rowOf(stops[call]) >= 0;
      if (leaves >= 0 && isKnown && canAlight[call]) times[word] = (arrives << FLAG_BITS) | LETS_OFF;
      leaves = Math.max(arrives, Math.round(start - origin + timing.departures[call]));
      if (leaves < 0 || leaves > span || call === stops.length - 1) continue;
      const departure = (leaves << FLAG_BITS) | LEAVES | (isKnown && canBoard[call] ? TAKES_ON : 0);
      times[leaves === arrives ? word : word + 1] |= departure;
    }
  }
  return times;
}

function firstMomentsOf(times: Uint32Array, span: Seconds): Uint32Array {
  const firstAt = new Uint32Array(span + 2);
  for (let word = 0; word < times.length; word++) if (times[word]) firstAt[(times[word] >> FLAG_BITS) + 1]++;
  for (let second = 1; second < firstAt.length; second++) firstAt[second] += firstAt[second - 1];
  return firstAt;
}

function putBoardings(arena: Arena, moments: number, firstAt: Uint32Array, counts: Uint32Array): BoardingFields {
  const stopCount = counts.length;
  const seconds = firstAt.length - 1;
  const slotShift = Math.max(SLOTS.leastShift, Math.ceil(Math.log2(seconds / SLOTS.most)));
  const slots = (seconds >> slotShift) + 1;
  const next = new Uint32Array(stopCount);
  let total = 0;
  // Each stop's list has room for a closing NEVER.
  for (let stop = 0; stop < stopCount; total += counts[stop++] + 1) next[stop] = total;
  const boardingTimes = arena.allocate((total + OVERREAD) * 4);
  const boardingMoments = arena.allocate(total * 4);
  const firstBoardings = arena.allocate(slots * stopCount * 4);
  const { words } = arena.heap;
  const [timesAt, momentsAt] = [boardingTimes / 4, boardingMoments / 4];
  for (let slot = 0, moment = 0, word = moments / 4; slot < slots; slot++) {
    words.set(next, firstBoardings / 4 + slot * stopCount);
    for (const end = firstAt[Math.min(seconds, (slot + 1) << slotShift)]; moment < end; moment++, word += MOMENT_WORDS) {
      if (!(words[word + 3] & TAKES_ON)) continue;
      const boarding = next[words[word]]++;
      words[timesAt + boarding] = words[word + 3] >> FLAG_BITS;
      words[momentsAt + boarding] = moment;
    }
  }
  for (const last of next) words[timesAt + last] = words[momentsAt + last] = NEVER;
  return { boardingTimes, boardingMoments, firstBoardings, slotShift };
}

/** Writes every arrival and departure from `origin` until `span` later. A counting sort keeps a run's order within a second. */
export function putMoments(area: Area, arena: Arena, runs: readonly Run[], origin: EpochSeconds, span: Seconds): Moments {
  const callStarts = callStartsOf(runs);
  const times = timeCalls(area, runs, callStarts, origin, span);
  const firstAt = firstMomentsOf(times, span);
  const moments = arena.allocate(firstAt[span + 1] * MOMENT_WORDS * 4);
  const departureOfCall = arena.allocate(callStarts[runs.length] * 4);
  const { words } = area.heap;
  const next = firstAt.slice();
  const boardingCounts = new Uint32Array(area.stops.count);
  const [momentsAt, departuresAt] = [moments / 4, departureOfCall / 4];
  for (let run = 0; run < runs.length; run++) {
    const { stops } = runs[run].pattern;
    for (let half = callStarts[run] * 2, end = callStarts[run + 1] * 2; half < end; half++) {
      const timeAndFlags = times[half];
      if (!timeAndFlags) continue;
      const call = half >> 1;
      const row = area.rowOf(stops[call - callStarts[run]]);
      const moment = next[timeAndFlags >> FLAG_BITS]++;
      const word = momentsAt + moment * MOMENT_WORDS;
      words[word] = row;
      words[word + 1] = run;
      words[word + 2] = call;
      words[word + 3] = timeAndFlags;
      if (timeAndFlags & LEAVES) words[departuresAt + call] = moment;
      if (timeAndFlags & TAKES_ON) boardingCounts[row]++;
    }
  }
  const boardings = putBoardings(arena, moments, firstAt, boardingCounts);
  return { firstAt, fields: { moments, runCount: runs.length, departureOfCall, ...boardings } };
}
