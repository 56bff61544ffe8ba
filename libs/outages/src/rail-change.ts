import type { ScheduledRun } from '#schedule';

/** What the outages leave of one scheduled train. */
export interface RailChange {
  readonly run: ScheduledRun;
  readonly outageIds: readonly string[];
  /**
   * The parts that still run, each as the rising positions in the pattern at which the train calls; two at least.
   * No part means that the train is cancelled. A gap inside a part is a station passed through; between parts the line is cut.
   */
  readonly parts: readonly (readonly number[])[];
}
