import type { PlanningSettings } from '#settings';
import { clip, type EpochSeconds, type TimeWindow } from '#time';
import { SURVEY } from '../parameters.js';
import type { Problem } from '../problem.js';

const LANES = 32;

/** How finely one problem is surveyed. It follows from the timetable alone, so that plans can be repeated on any machine. */
export interface Scale {
  /** The times of every journey that is surveyed. */
  readonly window: TimeWindow;
  readonly targets: number;
  readonly zones: number;
  readonly sites: number;
  readonly departuresPerHour: number;
  readonly tracesPerDeparture: number;
  readonly origins: number;
  readonly parties: number;
}

/** The times at which runs matter to a plan for these spans. */
export function surveyedWindow(spans: readonly TimeWindow[]): TimeWindow {
  return { from: spans[0].from - SURVEY.margin, until: spans[spans.length - 1].until + SURVEY.longestJourney };
}

export const isDuring = (spans: readonly TimeWindow[], time: EpochSeconds, margin = 0): boolean =>
  spans.some(({ from, until }) => time >= from - margin && time < until + margin);

export const secondsIn = (spans: readonly TimeWindow[], from = -Infinity, until = Infinity): number =>
  clip(spans, from, until).reduce((sum, span) => sum + span.until - span.from, 0);

/** The time by which this share of the spans has passed. */
export function timeAt(spans: readonly TimeWindow[], share: number): EpochSeconds {
  let left = share * secondsIn(spans);
  for (const { from, until } of spans) {
    if (left < until - from) return Math.floor(from + left);
    left -= until - from;
  }
  return spans[spans.length - 1].until;
}

/** The share of their usual size that samples have. An effort under 1 shrinks them, as well as the search. */
export const sampleShareOf = ({ search }: PlanningSettings): number =>
  Math.max(SURVEY.leastShare, Math.min(1, Math.sqrt(search.effort)));

export function scaleOf({ scheduler, disruptedRuns, settings }: Problem): Scale {
  const share = sampleShareOf(settings);
  const window = surveyedWindow(scheduler.spans);
  const calls = disruptedRuns.reduce(
    (sum, { pattern, start }) => (isDuring([window], start) ? sum + pattern.stops.length : sum),
    0,
  );
  const sized = ({ most, fewest }: { most: number; fewest: number }, step = 1): number =>
    Math.max(fewest, Math.round((most * Math.min(share, SURVEY.calls / calls)) / step) * step);
  return {
    window,
    targets: sized(SURVEY.targets, LANES),
    zones: sized(SURVEY.zones, LANES),
    sites: sized(SURVEY.sites, LANES),
    departuresPerHour: sized(SURVEY.departuresPerHour),
    tracesPerDeparture: sized(SURVEY.tracesPerDeparture),
    origins: Math.ceil(share * SURVEY.origins),
    parties: Math.ceil(share * SURVEY.parties),
  };
}
