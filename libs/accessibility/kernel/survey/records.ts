// What the host writes for a survey. src/records.ts lists the same fields in the same order.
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

/** A task is one block of 32 targets. */
@unmanaged
export class SurveyJob {
  firstEvent: Event;
  endOfEvents: Event;
  boardingTimes: usize;
  boardingStarts: Words;
  boardingTurns: Words;
  boardingCount: u32;
  runCount: u32;
  /** By run: 1 where a trace should report what its loss would cost. */
  isPriced: Words;
  targetCount: u32;
  /** For each target, the address of its first walk from a stop, and of the end of its walks. */
  targetWalks: Words;
  departureCount: u32;
  departures: usize;
  /** By departure time and target: the 16-bit arrival. A row is `arrivalBytes` long. */
  arrivals: usize;
  arrivalBytes: u32;
  /** For each block, where its traces begin; and the count of all. */
  traceStarts: Words;
  traces: usize;
  /** For each trace, LEGS pairs of a run and the seconds that its loss would cost. */
  regrets: Words;
}
