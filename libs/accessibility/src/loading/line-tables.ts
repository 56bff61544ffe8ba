import type { Run } from '#schedule';
import type { EpochSeconds } from '#time';
import type { Area } from '../area.js';
import type { Arena } from '../heap.js';
import { NEVER, type LoadingFields } from '../records.js';
import type { TripLine } from './lines.js';

/** The words of the kernel's `LineCall`, and its flags. */
const Word = { stop: 0, flags: 1, hop: 2, dwell: 3, departures: 4, firstCell: 6, callCount: 7 } as const;
const CALL_WORDS = 8;
const Flag = { takesOn: 1, letsOff: 2, isFirst: 4, isLast: 8 } as const;
/** The words of the kernel's `Boarding`, and the departure that ends each call's list. The kernel reads eight at a time. */
const Boarding = { call: 0, nextStop: 1, hop: 2, departures: 3, tripsGone: 4, firstSlotTime: 5, shift: 6, lastSlot: 7 } as const;
const BOARDING_WORDS = 8;
const NO_DEPARTURE = 2 ** 30;
const OVERREAD = 8;
/** Lets three parties of a third fill a place, whatever the rounding. */
const SLACK = 1e-9;

/** Lines as the kernel reads them. */
export class LineTables {
  readonly fields: Pick<LoadingFields, 'firstCall' | 'endOfCalls' | 'boardings' | 'arrivals'>;
  readonly callCount: number;
  readonly cellCount: number;
  /** By call, counted through all lines: its line, and its position there. */
  private readonly lineOfCall: Uint32Array;
  private readonly firstCalls: number[] = [];
  /** By call: the most seconds that any trip takes from leaving its line's first call to leaving this one. */
  private readonly mostSeconds: Int32Array;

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
    this.mostSeconds = new Int32Array(this.callCount);
    const arrivals = arena.allocate(this.cellCount * 4);
    const departures = arena.allocate((this.cellCount + this.callCount + OVERREAD) * 4);
    let [call, cell] = [0, 0];
    lines.forEach((line, index) => {
      const word = firstCall / 4 + call * CALL_WORDS;
      this.putCalls(line, word, cell, departures + (cell + call) * 4);
      line.runs.forEach((run, trip) => this.putTrip(line, trip, runs[run], origin, { call, word, cell: arrivals / 4 + cell }));
      this.firstCalls.push(call);
      this.lineOfCall.fill(index, call, (call += line.calls.length));
      cell += line.calls.length * line.runs.length;
    });
    const endOfCalls = firstCall + this.callCount * CALL_WORDS * 4;
    this.fields = { firstCall, endOfCalls, arrivals, boardings: this.putBoardings(firstCall) };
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
      words[word + Word.departures] = departures + position * (runs.length + 1) * 4;
      words[(words[word + Word.departures] >>> 2) + runs.length] = NO_DEPARTURE;
      words[word + Word.firstCell] = firstCell + position;
      words[word + Word.callCount] = calls.length;
    });
  }

  private putTrip(
    { calls }: TripLine,
    trip: number,
    { start, timing }: Run,
    origin: EpochSeconds,
    first: { call: number; word: number; cell: number },
  ): void {
    const { words } = this.area.heap;
    const { mostSeconds } = this;
    const cells = first.cell + trip * calls.length;
    const starts = Math.round(start - origin + timing.departures[calls[0]]);
    for (let position = 0, word = first.word, left = -NO_DEPARTURE; position < calls.length; position++, word += CALL_WORDS) {
      const arrives = Math.max(left, Math.round(start - origin + timing.arrivals[calls[position]]));
      if (position > 0 && arrives - left < words[word - CALL_WORDS + Word.hop])
        words[word - CALL_WORDS + Word.hop] = arrives - left;
      left = Math.max(arrives, Math.round(start - origin + timing.departures[calls[position]]));
      if (left - arrives < words[word + Word.dwell]) words[word + Word.dwell] = left - arrives;
      if (left - starts > mostSeconds[first.call + position]) mostSeconds[first.call + position] = left - starts;
      words[cells + position] = arrives;
      words[(words[word + Word.departures] >>> 2) + trip] = left;
    }
  }

  private putBoardings(firstCall: number): number {
    const { area, arena } = this;
    const wordOf = (call: number): number => firstCall / 4 + call * CALL_WORDS;
    const starts = new Uint32Array(area.stops.count + 1);
    const first = arena.allocate(this.callCount * BOARDING_WORDS * 4);
    const slots = arena.allocate(this.lines.reduce((count, { runs }) => count + runs.length + 1, 0) * 4);
    const { words } = area.heap;
    const takesOn = (call: number): number => words[wordOf(call) + Word.flags] & Flag.takesOn;
    for (let call = 0; call < this.callCount; call++) starts[words[wordOf(call) + Word.stop] + 1] += takesOn(call);
    for (let stop = 1; stop < starts.length; stop++) starts[stop] += starts[stop - 1];
    const next = starts.slice();
    let tripsGone = slots / 4;
    this.lines.forEach(({ calls, runs }, line) => {
      const departures = new Int32Array(words.buffer, words[wordOf(this.firstCalls[line]) + Word.departures], runs.length + 1);
      const shift = 32 - Math.clz32((departures[runs.length - 1] - departures[0]) / runs.length);
      for (let slot = 0, trip = 0; slot <= runs.length; slot++) {
        while (departures[trip] < departures[0] + slot * 2 ** shift) trip++;
        words[tripsGone + slot] = trip;
      }
      for (let call = this.firstCalls[line], end = call + calls.length; call < end; call++) {
        if (!takesOn(call)) continue;
        const word = wordOf(call);
        const at = first / 4 + next[words[word + Word.stop]]++ * BOARDING_WORDS;
        words[at + Boarding.call] = word * 4;
        words[at + Boarding.nextStop] = words[word + CALL_WORDS + Word.stop];
        words[at + Boarding.hop] = words[word + Word.hop];
        words[at + Boarding.departures] = words[word + Word.departures];
        words[at + Boarding.tripsGone] = tripsGone * 4;
        words[at + Boarding.firstSlotTime] = departures[0] + this.mostSeconds[call];
        words[at + Boarding.shift] = shift;
        words[at + Boarding.lastSlot] = runs.length;
      }
      tripsGone += runs.length + 1;
    });
    return arena.putWords(starts.map((start) => first + start * BOARDING_WORDS * 4));
  }
}
