import type { Outage } from '#events';
import type { Route, Run, StopIndex, Timetable, Timing } from '#schedule';
import type { EpochSeconds, Seconds, TimeWindow } from '#time';

/** What somebody's answer to an outage is read against. */
export interface Context {
  readonly timetable: Timetable;
  readonly outages: readonly Outage[];
  readonly window: TimeWindow;
  /** When an added route's first bus can leave. */
  readonly firstDeparture: EpochSeconds;
  /** The route whose capacity added buses have. Undefined where the timetable has no bus. */
  readonly busRoute?: Route;
  readonly times: {
    timing(stops: readonly StopIndex[], time: EpochSeconds): Timing;
    /** The layover after a trip of this length. */
    recovery(seconds: Seconds): Seconds;
  };
}

/** What one file changes of the timetable. */
export interface Changes {
  /** The keys of scheduled runs that do not run as scheduled. */
  readonly removed: readonly string[];
  readonly added: readonly Run[];
  /** The buses that its routes need, where the file shows that. */
  readonly buses?: number;
  readonly warnings: readonly string[];
}
