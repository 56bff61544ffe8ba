import type { Run, StopIndex } from '#schedule';
import type { Boarding } from './boarding.js';
import type { Journeys } from './journeys.js';
import type { Leg, Legs, Loading } from './model.js';
import { callStartsOf } from './moments.js';

function runOfEachCall(callStarts: Uint32Array): Uint32Array {
  const runs = new Uint32Array(callStarts[callStarts.length - 1]);
  for (let run = 0; run + 1 < callStarts.length; run++) runs.fill(run, callStarts[run], callStarts[run + 1]);
  return runs;
}

function legsOf({ starts: firsts, ends, calls }: Journeys, callStarts: Uint32Array, runOfCall: Uint32Array): Legs {
  const starts = new Uint32Array(firsts.length + 1);
  for (let party = 0; party < firsts.length; party++) starts[party + 1] = starts[party] + (ends[party] - firsts[party]) / 2;
  const [run, board, alight] = [0, 1, 2].map(() => new Uint32Array(starts[firsts.length]));
  for (let party = 0, leg = 0; party < firsts.length; party++) {
    for (let pair = firsts[party]; pair < ends[party]; pair += 2, leg++) {
      run[leg] = runOfCall[calls[pair]];
      board[leg] = calls[pair] - callStarts[run[leg]];
      alight[leg] = calls[pair + 1] - callStarts[run[leg]];
    }
  }
  return { starts, run, board, alight };
}

/** A finished loading, told in the caller's runs and calls. */
export class LoadingResult implements Loading {
  readonly seconds: Int32Array;
  readonly legs: Legs;
  readonly leftBehind = new Map<StopIndex, number>();
  private readonly callStarts: Uint32Array;
  private readonly loads: Float64Array;

  constructor(
    runs: readonly Run[],
    riders: Float64Array,
    journeys: Journeys,
    { loads, refusedAt }: Boarding,
    readonly uncrowdedSeconds: Int32Array,
  ) {
    this.seconds = journeys.seconds;
    this.loads = loads;
    this.callStarts = callStartsOf(runs);
    const runOfCall = runOfEachCall(this.callStarts);
    this.legs = legsOf(journeys, this.callStarts, runOfCall);
    refusedAt.forEach((call, party) => {
      if (this.seconds[party] === uncrowdedSeconds[party]) return;
      const stop = runs[runOfCall[call]].pattern.stops[call - this.callStarts[runOfCall[call]]];
      this.leftBehind.set(stop, (this.leftBehind.get(stop) ?? 0) + riders[party]);
    });
  }

  legsOf(party: number): Leg[] {
    const { starts, run, board, alight } = this.legs;
    const legs: Leg[] = [];
    for (let leg = starts[party]; leg < starts[party + 1]; leg++)
      legs.push({ run: run[leg], board: board[leg], alight: alight[leg] });
    return legs;
  }

  loadsOf(run: number): Float64Array {
    return this.loads.subarray(this.callStarts[run], this.callStarts[run + 1] - 1);
  }
}
