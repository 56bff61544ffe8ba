import { HOUR, type EpochSeconds, type Seconds } from '#time';

/** A timestamp further ahead than this came from a wrong or simulated clock. Honouring it would stall the feeds' time. */
export const LONGEST_LEAD = HOUR;

/** The start of the refresh period that `time` is in. Every replica cuts time at the same instants. */
export function periodOf(time: EpochSeconds, length: Seconds): EpochSeconds {
  return time - (time % length);
}
