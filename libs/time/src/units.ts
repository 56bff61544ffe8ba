export type Seconds = number;

/** Whole seconds since 1970-01-01 UTC. */
export type EpochSeconds = number;

/** Includes `from` and excludes `until`. */
export interface TimeWindow {
  readonly from: EpochSeconds;
  readonly until: EpochSeconds;
}

export const MINUTE: Seconds = 60;
export const HOUR: Seconds = 3600;
export const DAY: Seconds = 86_400;
