import type { Run } from '#schedule';
import type { EpochSeconds, TimeWindow } from '#time';
import type { Area } from './area.js';
import type { ChangeLists } from './changes.js';
import type { Arena } from './heap.js';
import { NEVER, WALK_BYTES, type Fields } from './records.js';

/** The kernel's `Event` is four words: the stop, the run, the time with these flags above it, and its list of changes. */
const EVENT_WORDS = 4;
const LETS_OFF = 1 << 16;
const TAKES_ON = 1 << 24;
/** The kernel reads boarding times eight at a time. */
const OVERREAD = 8;

/** As in kernel/events.ts. */
const EVENTS_IN_A_TASK = 32_768;

export type TimetableEvents = Fields<'findChanges'> & { readonly boardingCount: number };

/**
 * Half of a counting sort by time. Each event moves its second's place in `next` on, and is written there if `events` is given.
 * A call is one event, or two where the vehicle dwells. Those of one run keep their order within a second.
 */
function placeEvents(
  area: Area,
  runs: readonly Run[],
  { firstCalls }: ChangeLists,
  from: EpochSeconds,
  next: Uint32Array,
  events?: Uint32Array,
): void {
  const latest = next.length - 1;
  for (let run = 0; run < runs.length; run++) {
    const { pattern, timing, start } = runs[run];
    const { stops, canBoard, canAlight } = pattern;
    const firstCall = firstCalls?.get(pattern) ?? -1;
    const lead = start - from;
    let hasRiders = false;
    for (let call = 0, leaves = -1; call < stops.length; call++) {
      const row = area.rowOf(stops[call]);
      if (row < 0) continue;
      const arrives = Math.max(leaves, Math.round(lead + timing.arrivals[call]));
      if (arrives > latest) break;
      leaves = Math.max(arrives, Math.round(lead + timing.departures[call]));
      const takesOn: boolean = canBoard[call] && leaves >= 0 && leaves <= latest && call < stops.length - 1;
      const flags = (hasRiders && canAlight[call] ? LETS_OFF : 0) | (takesOn ? TAKES_ON : 0);
      hasRiders ||= takesOn;
      for (let left = flags; left;) {
        const own = leaves > arrives && left & LETS_OFF ? LETS_OFF : left;
        const time = own & LETS_OFF ? arrives : leaves;
        const word = next[time];
        next[time] += EVENT_WORDS;
        left ^= own;
        if (!events) continue;
        events[word] = row;
        events[word + 1] = run;
        events[word + 2] = time | own;
        events[word + 3] = firstCall < 0 ? row : firstCall + call;
      }
    }
  }
}

function boardingsByStop(
  events: Uint32Array,
  stopCount: number,
): { starts: Uint32Array; times: Uint16Array; turns: Uint32Array; laterTurns: Uint32Array } {
  const starts = new Uint32Array(stopCount + 1);
  for (let word = 0; word < events.length; word += EVENT_WORDS) if (events[word + 2] & TAKES_ON) starts[events[word] + 1]++;
  // Each stop's list has room for a closing NEVER.
  for (let stop = 0; stop < stopCount; stop++) starts[stop + 1] += starts[stop] + 1;
  const times = new Uint16Array(starts[stopCount] + OVERREAD).fill(NEVER);
  // Turn 0 is left for those who come after a stop's last boarding.
  const turns = new Uint32Array(starts[stopCount]);
  const [next, laterTurns, lastTurns] = [starts.slice(), new Uint32Array(turns.length + 1), new Uint32Array(stopCount)];
  for (let word = 0, turn = 0; word < events.length; word += EVENT_WORDS) {
    if (!(events[word + 2] & TAKES_ON)) continue;
    const boarding = next[events[word]]++;
    times[boarding] = events[word + 2] & NEVER;
    turns[boarding] = ++turn;
    laterTurns[lastTurns[events[word]]] = turn;
    lastTurns[events[word]] = turn;
  }
  return { starts, times, turns, laterTurns };
}

/** `walks` has the address of each place's first change. */
function changeStartsOf(events: Uint32Array, walks: Uint32Array): Uint32Array {
  const starts = new Uint32Array(events.length / EVENT_WORDS + 1);
  for (let word = 0, event = 0, count = 0; word < events.length; word += EVENT_WORDS) {
    if (events[word + 2] & LETS_OFF) count += (walks[events[word + 3] + 1] - walks[events[word + 3]]) / WALK_BYTES;
    starts[++event] = count;
  }
  return starts;
}

/** Writes every chance to board or alight between two times, counted from the first, as the kernel's `Events`. */
export function putEvents(
  area: Area,
  arena: Arena,
  runs: readonly Run[],
  changes: ChangeLists,
  { from, until }: TimeWindow,
): TimetableEvents {
  const next = new Uint32Array(Math.floor(until - from) + 1);
  placeEvents(area, runs, changes, from, next);
  let length = 0;
  next.forEach((words, second) => (length = (next[second] = length) + words));
  const firstEvent = arena.allocate(length * 4);
  const events = area.heap.words.subarray(firstEvent / 4, firstEvent / 4 + length);
  placeEvents(area, runs, changes, from, next, events);
  const { starts, times, turns, laterTurns } = boardingsByStop(events, area.stops.count);
  const changeStarts = changeStartsOf(events, area.heap.words.subarray(changes.walks / 4));
  const boardingTimes = arena.allocate(times.byteLength);
  area.heap.halves.set(times, boardingTimes / 2);
  const job = {
    firstEvent,
    endOfEvents: firstEvent + events.byteLength,
    boardingTimes,
    boardingStarts: arena.putWords(starts),
    boardingTurns: arena.putWords(turns),
    laterTurns: arena.putWords(laterTurns),
    changes: changes.walks,
    changeStarts: arena.putWords(changeStarts),
    changeTurns: arena.allocate(changeStarts[changeStarts.length - 1] * 4),
    runCount: runs.length,
  };
  area.run('findChanges', job, Math.ceil(length / EVENT_WORDS / EVENTS_IN_A_TASK), 0);
  return { ...job, boardingCount: times.length };
}
