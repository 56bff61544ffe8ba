import type { Run, StopIndex } from '#schedule';
import type { LineTables } from './line-tables.js';
import type { Leg, Legs, Loading } from './model.js';
import type { Travellers } from './travellers.js';

/** The words of the kernel's `Journey` and `Leg`. */
const Journey = { seconds: 0, firstLeg: 1, endOfLegs: 2, uncrowdedSeconds: 3, refusedAt: 4 } as const;
export const JOURNEY_BYTES = 20;
export const LEG_BYTES = 12;

function readLegs(words: Uint32Array, journeys: number, count: number, tables: LineTables): Legs {
  const starts = new Uint32Array(count + 1);
  for (let party = 0, word = journeys / 4; party < count; party++, word += JOURNEY_BYTES / 4) {
    starts[party + 1] = starts[party] + (words[word + Journey.endOfLegs] - words[word + Journey.firstLeg]) / LEG_BYTES;
  }
  const [run, board, alight] = [0, 1, 2].map(() => new Uint32Array(starts[count]));
  for (let party = 0, word = journeys / 4; party < count; party++, word += JOURNEY_BYTES / 4) {
    for (
      let leg = starts[party + 1] - 1, at = words[word + Journey.firstLeg] / 4;
      leg >= starts[party];
      leg--, at += LEG_BYTES / 4
    ) {
      const { runs, calls } = tables.lineAt(words[at]);
      const position = tables.positionAt(words[at]);
      run[leg] = runs[words[at + 1]];
      board[leg] = calls[position];
      alight[leg] = calls[position + words[at + 2]];
    }
  }
  return { starts, run, board, alight };
}

/** A finished loading, copied out of the kernel's memory and told in the caller's runs and calls. */
export class LoadingResult implements Loading {
  readonly seconds: Int32Array;
  readonly uncrowdedSeconds: Int32Array;
  readonly legs: Legs;
  readonly leftBehind = new Map<StopIndex, number>();
  /** Where each run's hops begin among all. */
  private readonly hopStarts: Uint32Array;
  private readonly sizes: Float64Array;
  private loads?: Float64Array;

  constructor(runs: readonly Run[], { riders, sizes }: Travellers, tables: LineTables, words: Uint32Array, journeys: number) {
    this.sizes = sizes;
    this.hopStarts = new Uint32Array(runs.length + 1);
    runs.forEach(({ pattern }, run) => (this.hopStarts[run + 1] = this.hopStarts[run] + Math.max(0, pattern.stops.length - 1)));
    this.legs = readLegs(words, journeys, riders.length, tables);
    this.seconds = new Int32Array(riders.length);
    this.uncrowdedSeconds = new Int32Array(riders.length);
    for (let party = 0, word = journeys / 4; party < riders.length; party++, word += JOURNEY_BYTES / 4) {
      this.seconds[party] = words[word + Journey.seconds];
      this.uncrowdedSeconds[party] = words[word + Journey.uncrowdedSeconds];
      if (this.seconds[party] === this.uncrowdedSeconds[party]) continue;
      const { pattern, calls } = tables.lineAt(words[word + Journey.refusedAt]);
      const stop = pattern.stops[calls[tables.positionAt(words[word + Journey.refusedAt])]];
      this.leftBehind.set(stop, (this.leftBehind.get(stop) ?? 0) + riders[party]);
    }
  }

  legsOf(party: number): Leg[] {
    const { starts, run, board, alight } = this.legs;
    const legs: Leg[] = [];
    for (let leg = starts[party]; leg < starts[party + 1]; leg++)
      legs.push({ run: run[leg], board: board[leg], alight: alight[leg] });
    return legs;
  }

  loadsOf(run: number): Float64Array {
    return (this.loads ??= this.sumLoads()).subarray(this.hopStarts[run], this.hopStarts[run + 1]);
  }

  private sumLoads(): Float64Array {
    const { hopStarts, sizes } = this;
    const { starts, run, board, alight } = this.legs;
    const loads = new Float64Array(hopStarts[hopStarts.length - 1]);
    for (let party = 0; party < sizes.length; party++) {
      for (let leg = starts[party]; leg < starts[party + 1]; leg++) {
        for (let hop = board[leg]; hop < alight[leg]; hop++) loads[hopStarts[run[leg]] + hop] += sizes[party];
      }
    }
    return loads;
  }
}
