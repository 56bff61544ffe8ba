import type { Run } from '#schedule';
import type { EpochSeconds } from '#time';
import type { Area } from '../area.js';
import type { Arena } from '../heap.js';
import { NEVER, type LoadingFields } from '../records.js';
import type { TripLine } from './lines.js';

/** The words of the kernel's `LineCall`, and its flags. */
const Word = { stop: 0, flags: 1, hop: 2, dwell: 3, departures: 4, tripCount: 5, firstCell: 6, callCount: 7 } as const;
const CALL_WORDS = 8;
const Flag = { takesOn: 1, letsOff: 2, isFirst: 4, isLast: 8 } as const;
/** Lets three parties of a third fill a place, whatever the rounding. */
const SLACK = 1e-9;

/** Lines as the kernel reads them. */
export class LineTables {
  readonly fields: Pick<LoadingFields, 'firstCall' | 'endOfCalls' | 'stopStarts' | 'boardings' | 'arrivals'>;
  readonly callCount: number;
  readonly cellCount: number;
  /** By call, counted through all lines: its line, and its position there. */
  private readonly lineOfCall: Uint32Array;
  private readonly firstCalls: number[] = [];

  constructor(
    private readonly area: Area,
    private readonly arena: Arena,
    private readonly lines: readonly TripLine[],
    runs: readonly Run[],
    origin: EpochSeconds,
  ) {
    this.callCount = lines.reduce((count, { calls }) => count + calls.length, 0);
    this.cellCount = lines.reduce((count, line) => count + line.calls.length * line.runs.length, 0);
    this.lineOfCall = new Uint32Array(this.callCount);
    const firstCall = arena.allocate(this.callCount * CALL_WORDS * 4);
    const [arrivals, departures] = [0, 1].map(() => arena.allocate(this.cellCount * 4));
    let [call, cell] = [0, 0];
    lines.forEach((line, index) => {
      const word = firstCall / 4 + call * CALL_WORDS;
      this.putCalls(line, word, cell, departures + cell * 4);
      line.runs.forEach((run, trip) => this.putTrip(line, trip, runs[run], origin, word, arrivals / 4 + cell));
      this.firstCalls.push(call);
      this.lineOfCall.fill(index, call, (call += line.calls.length));
      cell += line.calls.length * line.runs.length;
    });
    this.fields = {
      firstCall,
      endOfCalls: firstCall + this.callCount * CALL_WORDS * 4,
      arrivals,
      ...this.putBoardings(firstCall),
    };
  }

  /** The line of the `LineCall` at an address. */
  lineAt(address: number): TripLine {
    return this.lines[this.lineOfCall[(address - this.fields.firstCall) / (CALL_WORDS * 4)]];
  }

  /** The position of that call among its line's. */
  positionAt(address: number): number {
    const call = (address - this.fields.firstCall) / (CALL_WORDS * 4);
    return call - this.firstCalls[this.lineOfCall[call]];
  }

  /** Writes the kernel's `Room` for every cell, given each run's capacity. */
  putRooms(capacities: readonly number[]): number {
    const rooms = this.arena.allocate(this.cellCount * 16);
    const { doubles } = this.area.heap;
    let at = rooms / 8;
    for (const { calls, runs } of this.lines) {
      for (const run of runs) for (const end = at + calls.length * 2; at < end; at++) doubles[at] = capacities[run] + SLACK;
    }
    return rooms;
  }

  private putCalls({ pattern, calls, runs }: TripLine, firstWord: number, firstCell: number, departures: number): void {
    const { words } = this.area.heap;
    calls.forEach((call, position) => {
      const word = firstWord + position * CALL_WORDS;
      const [isFirst, isLast] = [position === 0, position === calls.length - 1];
      words[word + Word.stop] = this.area.rowOf(pattern.stops[call]);
      words[word + Word.flags] =
        (isLast ? Flag.isLast : pattern.canBoard[call] ? Flag.takesOn : 0) |
        (isFirst ? Flag.isFirst : pattern.canAlight[call] ? Flag.letsOff : 0);
      words[word + Word.hop] = words[word + Word.dwell] = NEVER;
      words[word + Word.departures] = departures + position * runs.length * 4;
      words[word + Word.tripCount] = runs.length;
      words[word + Word.firstCell] = firstCell + position;
      words[word + Word.callCount] = calls.length;
    });
  }

  private putTrip(
    { calls }: TripLine,
    trip: number,
    { start, timing }: Run,
    origin: EpochSeconds,
    firstWord: number,
    arrivals: number,
  ): void {
    const { words } = this.area.heap;
    const cells = arrivals + trip * calls.length;
    for (let position = 0, word = firstWord, left = -Infinity; position < calls.length; position++, word += CALL_WORDS) {
      const arrives = Math.max(left, Math.round(start - origin + timing.arrivals[calls[position]]));
      if (position > 0 && arrives - left < words[word - CALL_WORDS + Word.hop])
        words[word - CALL_WORDS + Word.hop] = arrives - left;
      left = Math.max(arrives, Math.round(start - origin + timing.departures[calls[position]]));
      if (left - arrives < words[word + Word.dwell]) words[word + Word.dwell] = left - arrives;
      words[cells + position] = arrives;
      words[(words[word + Word.departures] >>> 2) + trip] = left;
    }
  }

  private putBoardings(firstCall: number): Pick<LoadingFields, 'stopStarts' | 'boardings'> {
    const { words } = this.area.heap;
    const starts = new Uint32Array(this.area.stops.count + 1);
    const [first, end] = [firstCall / 4, firstCall / 4 + this.callCount * CALL_WORDS];
    for (let word = first; word < end; word += CALL_WORDS)
      if (words[word + Word.flags] & Flag.takesOn) starts[words[word + Word.stop] + 1]++;
    for (let stop = 1; stop < starts.length; stop++) starts[stop] += starts[stop - 1];
    const next = starts.slice();
    const boardings = new Uint32Array(starts[starts.length - 1]);
    for (let word = first; word < end; word += CALL_WORDS) {
      if (words[word + Word.flags] & Flag.takesOn) boardings[next[words[word + Word.stop]]++] = word * 4;
    }
    return { stopStarts: this.arena.putWords(starts), boardings: this.arena.putWords(boardings) };
  }
}
