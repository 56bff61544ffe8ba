import type { Run } from '#schedule';
import type { EpochSeconds } from '#time';
import type { Area } from './area.js';
import type { Arena } from './heap.js';
import { NEVER } from './records.js';

/** The kernel's `Event` is three words: the stop, the run, and the time with these flags above it. */
const EVENT_WORDS = 3;
const LETS_OFF = 1 << 16;
const TAKES_ON = 1 << 24;
/** The kernel reads boarding times eight at a time. */
const OVERREAD = 8;

export interface TimetableEvents {
  readonly firstEvent: number;
  readonly endOfEvents: number;
  readonly boardingTimes: number;
  readonly boardingStarts: number;
  readonly boardingTurns: number;
  readonly boardingCount: number;
}

/** Run by run. A call is one event, or two where the vehicle dwells. */
function listEvents(area: Area, runs: readonly Run[], from: EpochSeconds, until: EpochSeconds): Uint32Array {
  const during = runs.filter(
    ({ start, timing }) => start <= until && start + timing.arrivals[timing.arrivals.length - 1] >= from,
  );
  const events = new Uint32Array(during.reduce((calls, { pattern }) => calls + pattern.stops.length, 0) * 2 * EVENT_WORDS);
  const latest = until - from;
  let end = 0;
  const add = (row: number, run: number, timeAndFlags: number): void => {
    events[end++] = row;
    events[end++] = run;
    events[end++] = timeAndFlags;
  };
  during.forEach(({ pattern: { stops, canBoard, canAlight }, timing, start }, run) => {
    let hasRiders = false;
    for (let call = 0, leaves = -1; call < stops.length; call++) {
      const row = area.rowOf(stops[call]);
      if (row < 0) continue;
      const arrives = Math.max(leaves, Math.round(start - from + timing.arrivals[call]));
      if (arrives > latest) break;
      leaves = Math.max(arrives, Math.round(start - from + timing.departures[call]));
      const letsOff = hasRiders && canAlight[call];
      if (letsOff) add(row, run, arrives | LETS_OFF);
      if (!canBoard[call] || leaves < 0 || leaves > latest || call === stops.length - 1) continue;
      if (letsOff && leaves === arrives) events[end - 1] |= TAKES_ON;
      else add(row, run, leaves | TAKES_ON);
      hasRiders = true;
    }
  });
  return events.subarray(0, end);
}

/** A counting sort, which keeps the order of one run's events within a second. */
function sortByTime(events: Uint32Array, seconds: number, sorted: Uint32Array): void {
  const next = new Uint32Array(seconds + 2);
  for (let word = 0; word < events.length; word += EVENT_WORDS) next[(events[word + 2] & NEVER) + 1] += EVENT_WORDS;
  for (let second = 1; second < next.length; second++) next[second] += next[second - 1];
  for (let word = 0; word < events.length; word += EVENT_WORDS) {
    const time = events[word + 2] & NEVER;
    const place = next[time];
    next[time] += EVENT_WORDS;
    sorted[place] = events[word];
    sorted[place + 1] = events[word + 1];
    sorted[place + 2] = events[word + 2];
  }
}

function boardingsByStop(
  events: Uint32Array,
  stopCount: number,
): { starts: Uint32Array; times: Uint16Array; turns: Uint32Array } {
  const starts = new Uint32Array(stopCount + 1);
  for (let word = 0; word < events.length; word += EVENT_WORDS) if (events[word + 2] & TAKES_ON) starts[events[word] + 1]++;
  // Each stop's list has room for a closing NEVER.
  for (let stop = 0; stop < stopCount; stop++) starts[stop + 1] += starts[stop] + 1;
  const times = new Uint16Array(starts[stopCount] + OVERREAD).fill(NEVER);
  // Turn 0 is left for those who come after a stop's last boarding.
  const turns = new Uint32Array(starts[stopCount]);
  const next = starts.slice();
  for (let word = 0, turn = 0; word < events.length; word += EVENT_WORDS) {
    if (!(events[word + 2] & TAKES_ON)) continue;
    const boarding = next[events[word]]++;
    times[boarding] = events[word + 2] & NEVER;
    turns[boarding] = ++turn;
  }
  return { starts, times, turns };
}

/** Writes every chance to board or alight between two times, counted from the first, for the kernel's `MeasureJob`. */
export function putEvents(
  area: Area,
  arena: Arena,
  runs: readonly Run[],
  from: EpochSeconds,
  until: EpochSeconds,
): TimetableEvents {
  const events = listEvents(area, runs, from, until);
  const firstEvent = arena.allocate(events.byteLength);
  const sorted = area.heap.words.subarray(firstEvent / 4, firstEvent / 4 + events.length);
  sortByTime(events, until - from, sorted);
  const { starts, times, turns } = boardingsByStop(sorted, area.stops.count);
  const boardingTimes = arena.allocate(times.byteLength);
  area.heap.halves.set(times, boardingTimes / 2);
  return {
    firstEvent,
    endOfEvents: firstEvent + events.byteLength,
    boardingTimes,
    boardingStarts: arena.putWords(starts),
    boardingTurns: arena.putWords(turns),
    boardingCount: times.length,
  };
}
