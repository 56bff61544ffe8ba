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

/** Tells runs apart across calls to the timetable, which makes new objects each time. */
export function runKey(run: ScheduledRun): string {
  return `${run.trip.feed}\n${run.trip.id}\n${run.serviceDate}\n${run.startTime}`;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
