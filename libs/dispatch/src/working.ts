import type { NewTrip } from '#events';
import type { Run, ScheduledRun } from '#schedule';

/** A trip that a bus runs under a plan, changed or not. */
export interface Working extends Run {
  /** The scheduled run whose calls it makes. */
  readonly scheduled?: ScheduledRun;
  /** For a trip that thickens a line, the run that it copies. */
  readonly copyOf?: ScheduledRun;
  readonly additionIds: readonly string[];
  /** What runs instead where it has to give way: the trip without its last extension, or at its scheduled time. */
  readonly fallback?: Working;
  /** Set where an earlier plan has published it. */
  readonly published?: NewTrip;
}

export function asScheduled(run: ScheduledRun): Working {
  return { pattern: run.pattern, timing: run.timing, start: run.start, scheduled: run, additionIds: [] };
}

export function kindOf({ scheduled, pattern, start }: Working): 'scheduled' | 'retimed' | 'new' {
  if (scheduled?.pattern !== pattern) return 'new';
  if (start === scheduled.start) return 'scheduled';
  // Journey planners apply no delay to a run of a frequency-based trip.
  return scheduled.trip.frequency ? 'new' : 'retimed';
}
