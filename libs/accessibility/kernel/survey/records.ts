// What the host writes for a survey. src/records.ts lists the same fields in the same order.
import { Event, Walk, Walks, Words } from '../records';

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
  /** Rows by stop: the walk to each target. */
  egress: usize;
}

/** What leads on from an event. */
@unmanaged
export class Link {
  /** The run's next event, or 0. */
  next: Event;
  /** Where riders may board. */
  turn: u32;
}

@unmanaged
export class SurveyJob {
  firstEvent: Event;
  endOfEvents: Event;
  boardingTimes: usize;
  boardingStarts: Words;
  boardingTurns: Words;
  boardingCount: u32;
  runCount: u32;
  /** By run: the `Walks` from its calls that are worth trying. */
  changes: Words;
  /** By run: 1 where a trace should report what its loss would cost. */
  isPriced: Words;
  eventOfTurn: Words;
  links: usize;
  targetCount: u32;
  /** For each target, the address of its first walk from a stop, and of the end of its walks. */
  targetWalks: Words;
  profiles: usize;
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

  @inline changesOf(event: Event): Walks {
    return changetype<Walks>(this.changes.get(event.run));
  }

  @inline linkOf(event: Event): Link {
    const index = (changetype<usize>(event) - changetype<usize>(this.firstEvent)) / offsetof<Event>();
    return changetype<Link>(this.links + index * offsetof<Link>());
  }
}
