import type { Seconds } from '#time';
import { Arena, type Heap } from '../heap.js';
import { NEVER, wordsOf, type Fields } from '../records.js';
import { kernelModule, wasm, type Kernel } from '../webassembly.js';

/** As in kernel/survey/frequencies.ts, which keeps a call of either way in one byte. */
const GROUP = 8;
export const MOST_CALLS = 128;

/** Journeys, each to a few destinations. The pairs of one journey lie together. Times count from the start of the survey. */
export interface SampledPairs {
  readonly siteCount: number;
  readonly pairsPerJourney: number;
  /** By site and journey: when it can board there. */
  readonly atSites: Uint16Array;
  /** By site and pair: about how long it needs from alighting there. */
  readonly onward: Uint16Array;
  /** By pair: its arrival, and what each second of that is worth. */
  readonly arrivals: ArrayLike<number>;
  readonly worth: ArrayLike<number>;
  /** By journey, its class; and by class, the most that it can win. */
  readonly classes: Uint16Array;
  readonly most: Float64Array;
  /** For journeys with one destination each: the seats that they take. */
  readonly riders?: ArrayLike<number>;
}

/** A line that runs to and fro at an even headway. */
export interface Frequency {
  readonly sites: readonly number[];
  /** From each site to the next, dwell included: on the way out, and then on the way back. */
  readonly hops: readonly Seconds[];
  readonly headway: Seconds;
  /** The riders that it can take along any one hop in all. */
  readonly seats: number;
}

/** A frequency-based assignment: what lines with no timetable win, in microseconds each. It holds memory until it is released. */
export class FrequencyModel {
  private readonly arena: Arena;
  private readonly kernel: Kernel;
  private readonly fields: Fields<'frequency'>;
  private readonly job: number;
  /** The tables that `include` changes, as they were. */
  private readonly original: Pick<Fields<'frequency'>, 'atSites' | 'onward' | 'arrivals'>;
  private readonly changedSites = new Set<number>();
  private readonly left: Float64Array;
  private readonly won: Float64Array;

  constructor(
    private readonly heap: Heap,
    private readonly sample: SampledPairs,
  ) {
    const { siteCount, pairsPerJourney: each, classes, most } = sample;
    const arena = (this.arena = new Arena(heap));
    // The work is too short to hand to another thread.
    this.kernel = new wasm.Instance(kernelModule(), { env: { memory: heap.memory } }).exports;
    const groupCount = Math.ceil(classes.length / GROUP);
    const pairs = groupCount * GROUP * each;
    const put = (
      kind: Uint16ArrayConstructor | Float32ArrayConstructor,
      values: ArrayLike<number>,
      rows: number,
      wide: number,
    ): number => {
      const rowLength = groupCount * GROUP * wide;
      const laidOut = new kind(rows * rowLength);
      for (let row = 0, from = 0; row < rows; row++) {
        for (let journey = 0; journey < classes.length; journey++) {
          const first = row * rowLength + (journey - (journey % GROUP)) * wide + (journey % GROUP);
          for (let k = 0; k < wide; k++) laidOut[first + k * GROUP] = values[from++];
        }
      }
      return arena.putWords(new Uint32Array(laidOut.buffer));
    };
    const copyOf = (address: number, bytes: number): number => this.copy(arena.allocate(bytes), address, bytes);
    this.original = {
      atSites: put(Uint16Array, sample.atSites, siteCount, 1),
      onward: put(Uint16Array, sample.onward, siteCount, each),
      arrivals: put(Uint16Array, sample.arrivals, 1, each),
    };
    this.fields = {
      groupCount,
      each,
      atSites: copyOf(this.original.atSites, (2 * siteCount * pairs) / each),
      onward: copyOf(this.original.onward, 2 * siteCount * pairs),
      arrivals: copyOf(this.original.arrivals, 2 * pairs),
      worth: put(Float32Array, sample.worth, 1, each),
      riders: sample.riders ? put(Float32Array, sample.riders, 1, 1) : 0,
      callCount: 0,
      calls: arena.allocate(16 * MOST_CALLS),
      headway: 0,
      seats: 0,
      best: arena.allocate(2 * pairs),
      rides: arena.allocate(2 * pairs),
      loads: arena.allocate(16 * MOST_CALLS),
      gains: arena.allocate(4 * pairs),
      won: arena.allocate(4 * groupCount * GROUP),
    };
    this.job = arena.put('frequency', this.fields);
    [this.left, this.won] = [most.slice(), most.slice()];
  }

  /** What a line wins beside those that are included. */
  wonBy({ sites, hops, headway, seats }: Frequency): number {
    const { heap, fields, won, left } = this;
    const { classes } = this.sample;
    const count = sites.length;
    if (count > MOST_CALLS) throw new RangeError(`A line may have ${MOST_CALLS} calls at the most, not ${count}.`);
    for (let call = 0, at = fields.calls / 4, hop = 0; call < 2 * count; call++) {
      heap.words[at++] = sites[call < count ? call : 2 * count - 1 - call];
      heap.words[at++] = call % count === 0 ? 0 : hops[hop++];
    }
    fields.callCount = count;
    fields.headway = Math.max(1, Math.min(NEVER, headway));
    fields.seats = Math.min(2 ** 31, seats);
    heap.words.set(wordsOf('frequency', fields), this.job / 4);
    this.kernel.assign(this.job);
    const byJourney = new Float32Array(heap.words.buffer, fields.won, classes.length);
    won.fill(0);
    for (let journey = 0; journey < classes.length; journey++) won[classes[journey]] += byJourney[journey];
    let sum = 0;
    for (let i = 0; i < won.length; i++) sum += won[i] = won[i] < left[i] ? won[i] : left[i];
    return sum;
  }

  /** Adds a line to the network, and gives what it wins. */
  include(line: Frequency): number {
    const sum = this.wonBy(line);
    this.kernel.include(this.job);
    this.won.forEach((won, i) => (this.left[i] -= won));
    for (const site of line.sites) this.changedSites.add(site);
    return sum;
  }

  /** Takes all included lines out again. */
  reset(): void {
    const { fields, original } = this;
    const journeyBytes = 2 * fields.groupCount * GROUP;
    const pairBytes = journeyBytes * fields.each;
    for (const site of this.changedSites) {
      this.copy(fields.atSites + site * journeyBytes, original.atSites + site * journeyBytes, journeyBytes);
      this.copy(fields.onward + site * pairBytes, original.onward + site * pairBytes, pairBytes);
    }
    this.copy(fields.arrivals, original.arrivals, pairBytes);
    this.changedSites.clear();
    this.left.set(this.sample.most);
  }

  release(): void {
    this.arena.release();
  }

  private copy(to: number, from: number, bytes: number): number {
    this.kernel.copy(to, from, bytes);
    return to;
  }
}
