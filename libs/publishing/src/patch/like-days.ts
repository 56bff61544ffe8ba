import type { Outage } from '#events';
import { windowsOf } from '#outages';
import { runKey, type RouteIndex, type ScheduledRun, type Timetable } from '#schedule';
import { addDays, DAY, type EpochSeconds, type Seconds, type TimeWindow } from '#time';
import { originOf } from '../service-days.js';
import { unionOf, type TripChange } from '../trip-change.js';

const shifted = ({ from, until }: TimeWindow, by: Seconds): TimeWindow => ({ from: from + by, until: until + by });

/**
 * A plan's bus changes again, on each later day before `until` on which they are sure to work: the same outages hold over
 * the same hours, and the lines that the plan touches make the same calls at the same times. Its blocks then hold as they are.
 */
export function* onLikeDays(
  timetable: Timetable,
  outages: readonly Outage[],
  planned: TimeWindow,
  changes: readonly TripChange[],
  until: EpochSeconds,
): Generator<TripChange, void, void> {
  if (changes.length === 0 || outages.some((outage) => outage.trips)) return;
  const span = unionOf([planned, ...changes.map((change) => change.span)]);
  const routes = new Set(changes.map((change) => routeOf(timetable, change)));
  const dates = new Map(changes.map((change) => [`${change.feed} ${dateOf(change)}`, change]));
  const runs = timetable.runsDuring(span, routes);
  let freeFrom = span.until;
  for (let days = 1; planned.from + (days - 1) * DAY < until; days++) {
    const shifts = new Set([...dates.values()].map((change) => shiftOf(timetable, change, days)));
    const [shift] = shifts;
    // The shifts differ when the clocks change in the night that the plan spans.
    if (shifts.size > 1 || span.from + shift < freeFrom || planned.from + shift >= until) continue;
    if (closedHours(outages, shifted(planned, shift)) !== closedHours(outages, planned)) continue;
    const likeRuns = pairRuns(runs, timetable.runsDuring(shifted(span, shift), routes), shift);
    if (!likeRuns) continue;
    yield* changes.map((change) => repeated(change, likeRuns, days, shift));
    freeFrom = span.until + shift;
  }
}

function routeOf(timetable: Timetable, change: TripChange): RouteIndex {
  return change.kind === 'added' ? timetable.findRoute(change.feed, change.trip.routeId)!.index : change.run.pattern.route;
}

function dateOf(change: TripChange): string {
  return (change.kind === 'added' ? change.trip : change.run).serviceDate;
}

function shiftOf(timetable: Timetable, change: TripChange, days: number): Seconds {
  return originOf(timetable, change.feed, addDays(dateOf(change), days)) - originOf(timetable, change.feed, dateOf(change));
}

/** When each outage holds within the window, counted from its start, as text to compare. */
function closedHours(outages: readonly Outage[], window: TimeWindow): string {
  const within = (outage: Outage): Seconds[][] =>
    windowsOf(outage)
      .map(({ from, until }) => [Math.max(from, window.from) - window.from, Math.min(until, window.until) - window.from])
      .filter(([from, until]) => from < until);
  return JSON.stringify(outages.map(within));
}

/** Each run's twin on the later day, by the run's key, whatever their trip ids; undefined unless all pair off. */
function pairRuns(
  runs: readonly ScheduledRun[],
  later: readonly ScheduledRun[],
  shift: Seconds,
): Map<string, ScheduledRun> | undefined {
  if (runs.length !== later.length) return undefined;
  const unpaired = [...later];
  const pairs = new Map<string, ScheduledRun>();
  for (const run of runs) {
    const isTwin = (other: ScheduledRun): boolean =>
      other.start === run.start + shift && other.pattern === run.pattern && other.timing === run.timing;
    const position = unpaired.findIndex(isTwin);
    if (position < 0) return undefined;
    pairs.set(runKey(run), unpaired.splice(position, 1)[0]);
  }
  return pairs;
}

function repeated(change: TripChange, likeRuns: ReadonlyMap<string, ScheduledRun>, days: number, shift: Seconds): TripChange {
  const span = shifted(change.span, shift);
  if (change.kind !== 'added') return { ...change, span, run: likeRuns.get(runKey(change.run))! };
  const calls = change.trip.calls.map((call) => ({ ...call, arrival: call.arrival + shift, departure: call.departure + shift }));
  return { ...change, span, trip: { ...change.trip, serviceDate: addDays(change.trip.serviceDate, days), calls } };
}
