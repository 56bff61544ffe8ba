import { windowOf } from '#blocking';
import type { Outage, TrackedOutage } from '#events';
import { railChanges, windowsOf } from '#outages';
import type { Timetable } from '#schedule';
import { DAY, HOUR, MINUTE, type EpochSeconds, type Seconds, type TimeWindow } from '#time';

/** A time in which the same outages hold, which one design answers. */
export interface Phase {
  readonly outages: readonly Outage[];
  /** The times at which trains are missing, in order. They run on for WIND_DOWN past `until` where the outages do. */
  readonly spans: readonly TimeWindow[];
  readonly until: EpochSeconds;
}

/**
 * The last trips of a design thin out, to bring the buses back to their timetable. Where the outage goes on, that is put off until
 * after the time that is planned for, and the next plan replaces those trips before they run.
 */
export const WIND_DOWN = HOUR;

const LONGEST_PHASE = 12 * HOUR;
/** A longer pause between missing trains is the night, when no bus need stand in. */
const LONGEST_PAUSE = HOUR;
/** An announced outage is measured over this much of a phase, and a sudden one from its start for this long at the most. */
const PEAK = 2 * HOUR;
const FIRST_HOURS = 4 * HOUR;
/** Buses take this long to get to their new work, and most riders who set out in the peak have arrived this long after it. */
const RAMP = 30 * MINUTE;
const SETTLED = 90 * MINUTE;
const HALF_HOUR = 30 * MINUTE;

function missingDuring(timetable: Timetable, outages: readonly Outage[], window: TimeWindow): TimeWindow[] {
  const spans: { from: EpochSeconds; until: EpochSeconds }[] = [];
  const around = { from: window.from - LONGEST_PAUSE, until: window.until + LONGEST_PAUSE };
  for (const { from, until } of railChanges(timetable, outages, around)
    .map(({ run }) => windowOf(run))
    .sort((a, b) => a.from - b.from)) {
    const last = spans.at(-1);
    if (last && from <= last.until + LONGEST_PAUSE) last.until = Math.max(last.until, until);
    else spans.push({ from, until });
  }
  return spans
    .map(({ from, until }) => ({ from: Math.max(from, window.from), until: Math.min(until, window.until) }))
    .filter(({ from, until }) => from < until);
}

/** Cuts a window wherever an outage starts or ends. Periods shorter than `shortest` are left out. */
export function phasesOf(timetable: Timetable, outages: readonly Outage[], window: TimeWindow, shortest: Seconds): Phase[] {
  const timed = outages
    .filter(({ extent }) => extent !== 'unknown')
    .map((outage) => ({ outage, windows: windowsOf(outage).filter(({ from, until }) => until - from >= shortest) }));
  const holdingAt = (time: EpochSeconds): Outage[] =>
    timed.filter(({ windows }) => windows.some(({ from, until }) => time >= from && time < until)).map(({ outage }) => outage);
  const edges = timed.flatMap(({ windows }) => windows.flatMap(({ from, until }) => [from, until]));
  const cuts = [
    ...new Set([window.from, ...edges.filter((time) => time > window.from && time < window.until), window.until]),
  ].sort((a, b) => a - b);

  return cuts.slice(1).flatMap((end, i) => {
    const holding = holdingAt(cuts[i]);
    const isOver = (time: EpochSeconds): boolean => time >= end && holding.some((outage) => !holdingAt(time).includes(outage));
    const holdUntil = edges.filter(isOver).reduce((a, b) => Math.min(a, b), Infinity);
    const pieces = holding.length ? Math.ceil((end - cuts[i]) / LONGEST_PHASE) : 0;
    const edge = (piece: number): EpochSeconds => cuts[i] + Math.round(((end - cuts[i]) * piece) / pieces);
    return Array.from({ length: pieces }, (_, piece) => {
      const until = edge(piece + 1);
      const spans = missingDuring(timetable, holding, { from: edge(piece), until: Math.min(holdUntil, until + WIND_DOWN) });
      return { outages: holding, spans, until };
    }).filter(({ spans, until }) => spans[0]?.from < until);
  });
}

/** The times at which a phase's trains are missing, without its wind-down. */
export function plannedSpans({ spans, until }: Phase): TimeWindow[] {
  return spans.filter(({ from }) => from < until).map((span) => ({ from: span.from, until: Math.min(span.until, until) }));
}

export function windowOfPhase(phase: Phase): TimeWindow {
  const spans = plannedSpans(phase);
  return { from: spans[0].from, until: spans[spans.length - 1].until };
}

/** The position of the phase in which trains are missing longest, to the minute; of equals, the first. */
export function longestOf(phases: readonly Phase[]): number {
  const minutes = phases.map((phase) =>
    Math.round(plannedSpans(phase).reduce((sum, { from, until }) => sum + until - from, 0) / MINUTE),
  );
  return minutes.indexOf(Math.max(...minutes));
}

/** Whether any of its outages began under a day after it was known. One that does not say when it was known is known `now`. */
export function isSudden({ outages, spans }: Phase, now: EpochSeconds): boolean {
  return outages.some((outage) => {
    const { knownSince } = outage as Partial<TrackedOutage>;
    if (knownSince === undefined) return spans[0].from - now < DAY;
    return windowsOf(outage).some(({ from, until }) => from <= spans[0].from && spans[0].from < until && from - knownSince < DAY);
  });
}

/** The time that a phase's figures for places describe. */
export function measuredIn(timetable: Timetable, phase: Phase, now: EpochSeconds): TimeWindow {
  const spans = plannedSpans(phase);
  if (!isSudden(phase, now)) return peakWithin(timetable, spans);
  const { from, until } = spans.reduce((a, b) => (b.until - b.from > 2 * (a.until - a.from) ? b : a));
  return { from, until: Math.min(until, from + FIRST_HOURS) };
}

/** The two hours of the spans, from a half hour, in which most vehicles are out. Of spans too short for that, the middle of the longest. */
export function peakWithin(timetable: Timetable, spans: readonly TimeWindow[]): TimeWindow {
  const starts = spans.flatMap(({ from, until }) => {
    const first = Math.ceil((from + RAMP) / HALF_HOUR) * HALF_HOUR;
    const count = Math.max(0, Math.floor((until - RAMP - PEAK - first) / HALF_HOUR) + 1);
    return Array.from({ length: count }, (_, i) => first + i * HALF_HOUR);
  });
  if (starts.length === 0) {
    const { from, until } = spans.reduce((a, b) => (b.until - b.from > a.until - a.from ? b : a));
    const [margin, step] = [(until - from) / 4, until - from >= HALF_HOUR ? 5 * MINUTE : 1];
    return { from: Math.floor((from + margin) / step) * step, until: Math.ceil((until - margin) / step) * step };
  }
  const busy = new Map<EpochSeconds, Seconds>();
  for (const run of timetable.runsDuring({ from: starts[0], until: starts[starts.length - 1] + PEAK })) {
    const { from, until } = windowOf(run);
    for (let slot = Math.floor(from / HALF_HOUR) * HALF_HOUR; slot < until; slot += HALF_HOUR) {
      busy.set(slot, (busy.get(slot) ?? 0) + Math.min(until, slot + HALF_HOUR) - Math.max(from, slot));
    }
  }
  const loads = starts.map((start) =>
    [...busy].reduce((sum, [slot, load]) => (slot >= start && slot < start + PEAK ? sum + load : sum), 0),
  );
  // Times within a tenth of each other are equally busy. The first is taken in which the buses have settled in.
  const busiest = starts.filter((_, i) => loads[i] >= 0.9 * Math.max(...loads));
  const from = busiest.find((start) => start >= spans[0].from + SETTLED) ?? busiest[busiest.length - 1];
  return { from, until: from + PEAK };
}
