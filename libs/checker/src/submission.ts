import type { BusChanges, UnmetLimit } from '#events';
import type { Point } from '#geo';
import type { RunningTimes } from '#running-times';
import type { StopIndex } from '#schedule';
import type { PlanningSettings } from '#settings';
import type { EpochSeconds, TimeWindow } from '#time';

/** What the routers measured on a plan's timetable. */
export interface Results {
  readonly limits: PlanningSettings['limits'];
  readonly worstTileChange: number;
  readonly ridersAffected: number;
  /** The names of the lines that lose trains. */
  readonly closedLines?: readonly string[];
  /** Those who find no room, in all and in each hour. */
  readonly leftBehind: number;
  readonly leftBehindPerHour: number;
}

/** A plan as the checker sees it: its published trips and its orders, beside the timetable and the roads. */
export interface Submission extends Results {
  /** It holds the timetable, the roads and the rules for drivers. */
  readonly times: RunningTimes;
  readonly buses: BusChanges;
  /** The plan that this one replaces. */
  readonly earlier?: BusChanges;
  /** What leaves before this time was ordered by an earlier plan. */
  readonly from: EpochSeconds;
  /** The times that buses are changed for. */
  readonly spans: readonly TimeWindow[];
  readonly closedStations: readonly (Point & { readonly name: string; readonly stops: readonly StopIndex[] })[];
}

export type Check<Input = Submission> = (submission: Input) => UnmetLimit[];

export const broken = (message: string): UnmetLimit => ({ limit: 'structure', shortfall: 1, message });
