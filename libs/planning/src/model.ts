import type { LiveTrip, Method, Outage, Overrides, Plan } from '#events';
import type { EpochSeconds, TimeWindow } from '#time';

/** Plain data, so that it can cross to a worker thread. Equal requests give equal plans. */
export interface PlanRequest {
  /** All the outages of the network. Those of unknown extent, too short or outside the window move no bus. */
  readonly outages: readonly Outage[];
  /** The time to plan the buses for. */
  readonly window: TimeWindow;
  /** Trips that leave before `now` plus the notice are left as they are. */
  readonly now: EpochSeconds;
  /** The plan in force: the search starts from it, changes little, and keeps its trips that are under way. */
  readonly previous?: Plan;
  readonly method?: Method;
  readonly overrides?: Overrides;
  /** The buses whose drivers have accepted their orders in `previous`. These cost most to change. */
  readonly accepted?: readonly string[];
  /** Buses that will not do what `previous` asks of them from a time on, however soon that is. They get no other order. */
  readonly struck?: readonly { readonly bus: string; readonly from: EpochSeconds }[];
  /** What the agency's feeds say of today's trips. A trip that is not listed runs to the timetable. */
  readonly live?: readonly LiveTrip[];
}

export interface PlanHooks {
  /** Hears the quick first plan, where there is one. It is not called when `previous` already moves buses. */
  onFirstPlan?(plan: Plan): void;
  onProgress?(step: string): void;
  /** Asked often. Once it says true, planning ends with `PlanningCancelled`. */
  isCancelled?(): boolean;
}

export interface PlanResult {
  readonly plan: Plan;
  /** The deadline passed, so this is the best plan so far. */
  readonly overran: boolean;
}

export class PlanningCancelled extends Error {
  override readonly name = 'PlanningCancelled';
}
