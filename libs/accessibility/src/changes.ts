import type { Pattern, Run, Timing } from '#schedule';
import type { Area } from './area.js';
import type { Arena } from './heap.js';
import { WALK_BYTES } from './records.js';

const NO_CHANGE = 2 ** 30;

/** The kernel's `Walks` from the places at which riders change. Those are the calls of patterns, or else the stops. */
export interface ChangeLists {
  readonly walks: number;
  readonly count: number;
  /** The number of each pattern's first call. */
  readonly firstCalls?: ReadonlyMap<Pattern, number>;
}

export const everyChange = (area: Area): ChangeLists => ({ walks: area.transfers, count: area.stops.count });

/** About how many walks to other stops there are from all calls of the runs. */
export function changesAmong({ heap: { words }, transfers, stops }: Area, runs: readonly Run[]): number {
  const walks = (words[transfers / 4 + stops.count] - words[transfers / 4]) / WALK_BYTES;
  return (runs.reduce((calls, { pattern }) => calls + pattern.stops.length, 0) * walks) / (stops.count || 1);
}

/** The calls of some patterns, numbered through, with a number left out before and after each pattern. */
export class PatternCalls {
  /** Each pattern with the timing of one of its runs. */
  readonly timings = new Map<Pattern, Timing>();
  /** The calls that take riders on at stop s lie in `boardings` from `starts[s]` up to `starts[s + 1]`. */
  readonly starts: Uint32Array;
  readonly boardings: Uint32Array;
  /** By call: its pattern's position, and the seconds from the start of a run until it leaves there. */
  readonly patterns: Uint32Array;
  readonly departures: Int32Array;

  constructor(area: Area, runs: readonly Run[]) {
    for (const { pattern, timing } of runs) if (!this.timings.has(pattern)) this.timings.set(pattern, timing);
    const count = [...this.timings.keys()].reduce((sum, { stops }) => sum + stops.length + 1, 1);
    [this.patterns, this.departures] = [new Uint32Array(count), new Int32Array(count)];
    const rows = new Int32Array(count).fill(-1);
    const starts = (this.starts = new Uint32Array(area.stops.count + 1));
    let first = 1;
    [...this.timings].forEach(([{ stops, canBoard }, { departures }], pattern) => {
      this.patterns.fill(pattern, first, first + stops.length);
      this.departures.set(departures, first);
      for (let call = 0; call < stops.length - 1; call++) if (canBoard[call]) rows[first + call] = area.rowOf(stops[call]);
      first += stops.length + 1;
    });
    for (const row of rows) if (row >= 0) starts[row + 1]++;
    for (let row = 1; row < starts.length; row++) starts[row] += starts[row - 1];
    const next = starts.slice();
    this.boardings = new Uint32Array(starts[area.stops.count]);
    for (let call = 0; call < count; call++) if (rows[call] >= 0) this.boardings[next[rows[call]]++] = call;
  }
}

/** The changes from one call. Each has a lag: how much later than the first run the second must start, for it to be made. */
class Changes {
  /** By the call that is boarded. */
  readonly lags: Int32Array;
  /** Words of the area's transfers. */
  firstWalk = 0;
  endOfWalks = 0;
  private readonly boarded: Uint32Array;
  private count = 0;

  constructor(
    private readonly area: Area,
    private readonly calls: PatternCalls,
  ) {
    this.lags = new Int32Array(calls.departures.length).fill(NO_CHANGE);
    this.boarded = new Uint32Array(calls.departures.length);
  }

  /** There are none from row -1. */
  from(row: number, arrival: number): this {
    const { lags, boarded, area } = this;
    const { starts, boardings, departures } = this.calls;
    const { words } = area.heap;
    for (let i = 0; i < this.count; i++) lags[boarded[i]] = NO_CHANGE;
    const first = (this.firstWalk = row < 0 ? 0 : words[area.transfers / 4 + row] >>> 2);
    const end = (this.endOfWalks = row < 0 ? 0 : words[area.transfers / 4 + row + 1] >>> 2);
    let count = 0;
    for (let walk = first; walk < end; walk += WALK_BYTES / 4) {
      const ready = (arrival + words[walk + 1]) | 0;
      for (let at = starts[words[walk]], last = starts[words[walk] + 1]; at < last; at++) {
        lags[(boarded[count++] = boardings[at])] = ready - departures[boardings[at]];
      }
    }
    this.count = count;
    return this;
  }

  /** Whether a change at this stop lags less than all that are a call away on either pattern. Of equals, the latest is kept. */
  isBestAt(row: number, { lags: before }: Changes, { lags: after }: Changes): boolean {
    const { lags } = this;
    const { starts, boardings } = this.calls;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const call = boardings[at];
      const lag = lags[call];
      if (lag >= lags[call - 1] || lag > lags[call + 1]) continue;
      if (lag > before[call - 1] || lag > before[call] || lag > before[call + 1]) continue;
      if (lag < after[call - 1] && lag < after[call] && lag < after[call + 1]) return true;
    }
    return false;
  }
}

/**
 * Writes for each call of each pattern only the walks that are worth trying. Where two lines cross or run side by side, one change
 * catches every trip that those around it would. That leaves out most walks. It loses only journeys that ride for one stop to get
 * round the limit on walking, and some on trips that keep other times than the pattern's first.
 */
export function putChanges(area: Area, arena: Arena, calls: PatternCalls): Required<ChangeLists> {
  let [before, here, after] = [0, 1, 2].map(() => new Changes(area, calls));
  const [kept, starts]: number[][] = [[], []];
  const firstCalls = new Map<Pattern, number>();
  const { words } = area.heap;
  for (const [pattern, { arrivals }] of calls.timings) {
    const { stops, canAlight } = pattern;
    const rowOf = (call: number): number => (call < stops.length && canAlight[call] ? area.rowOf(stops[call]) : -1);
    firstCalls.set(pattern, starts.length);
    here.from(-1, 0);
    after.from(-1, 0);
    for (let call = 0; call < stops.length; call++) {
      [before, here, after] = [here, after, before.from(rowOf(call + 1), arrivals[call + 1] ?? 0)];
      starts.push(kept.length);
      for (let walk = here.firstWalk; walk < here.endOfWalks; walk += WALK_BYTES / 4) {
        // A change takes at least a second, so the order of events within one second does not matter.
        if (here.isBestAt(words[walk], before, after)) kept.push(words[walk], Math.max(1, words[walk + 1]));
      }
    }
  }
  const first = arena.putWords(kept);
  return { walks: arena.putWords([...starts, kept.length].map((start) => first + start * 4)), count: starts.length, firstCalls };
}
