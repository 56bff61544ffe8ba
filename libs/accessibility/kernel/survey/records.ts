// What the host writes for a survey. src/records.ts lists the same fields in the same order.
import { Events } from '../events';
import { Event, Walk, Words } from '../records';

/** The times at which riders set out from one place. */
@unmanaged
export class Departures {
  firstWalk: Walk;
  endOfWalks: Walk;
  count: u32;
  /** Earliest first. */
  times: Words;
  /** By target, the 16-bit seconds for walking the whole way. */
  wholeWalks: usize;
  /** By time and target: the 16-bit arrival. A row is the job's `arrivalBytes` long. */
  arrivals: usize;
}

/** One journey whose runs are to be priced. */
@unmanaged
export class Trace {
  firstWalk: Walk;
  endOfWalks: Walk;
  time: u32;
  lane: u32;
  /** The arrival on foot. */
  onFoot: u32;
}

/** What a scan leaves for one block of 32 targets. */
@unmanaged
export class Profiles {
  /** Rows by turn: the earliest arrivals of a rider who is at its stop in time for this boarding. Turn 0 never arrives. */
  rows: usize;
  /** By turn: the lanes for which this very boarding is as good as any later one. */
  bestLanes: Words;
  /** By call of a run: the lanes for which alighting there is better than at any later call. */
  exitLanes: Words;
  /** Rows by stop: the walk to each target. */
  egress: usize;
}

@unmanaged
export class SurveyJob extends Events {
  boardingCount: u32;
  /** By run: 1 where a trace should report what its loss would cost. */
  isPriced: Words;
  /** The calls of all runs. By run: what turns the `place` of one of its events into the number of that call. */
  callCount: u32;
  callOffsets: Words;
  /** By turn, the address of its event. By call of a run, that of the event that lets riders off. */
  eventOfTurn: Words;
  alightings: Words;
  targetCount: u32;
  /** For each target, the address of its first walk from a stop, and of the end of its walks. */
  targetWalks: Words;
  profiles: usize;
  blocksInAScan: u32;
  departureCount: u32;
  departures: usize;
  arrivalBytes: u32;
  /** For each block, where its traces begin; and the count of all. */
  traceStarts: Words;
  traces: usize;
  /** For each trace, LEGS pairs of a run and the seconds that its loss would cost. */
  regrets: Words;

  @inline profilesOf(block: u32): Profiles {
    return changetype<Profiles>(this.profiles + block * offsetof<Profiles>());
  }

  @inline callOf(event: Event): u32 {
    return this.callOffsets.get(event.run) + event.place;
  }
}
