import type { RunningTimes } from '#running-times';
import { endOf, type ScheduledRun } from '#schedule';
import { MINUTE, type Seconds, type TimeWindow } from '#time';
import { firstStop, kindOf, lastStop, type BusDay, type BusTrip, type Vehicle } from './model.js';
import { seriesOf } from './series.js';

/** Riders look up the times of a line that comes less often than this, so its departures stand. */
const LONGEST_HEADWAY: Seconds = 21 * MINUTE;
/** Each round spreads a gap over one more trip before it. */
const ROUNDS = 3;
const LEAST_DELAY: Seconds = 2 * MINUTE;

/** The delays that would share the gaps of missed trips among the trips before them. Trips only ever move later. */
function evenDelays(series: readonly ScheduledRun[], missed: ReadonlySet<ScheduledRun>): [ScheduledRun, Seconds][] {
  const kept = [...series.keys()].filter((i) => !missed.has(series[i]));
  const extraAfter = kept.map((i, k) => (k + 1 < kept.length ? series[kept[k + 1]].start - series[i + 1].start : 0));
  const isFrequent = (i: number): boolean => i > 0 && series[i].start - series[i - 1].start <= LONGEST_HEADWAY;
  let delays = kept.map(() => 0);
  for (let round = 0; round < ROUNDS; round++) {
    delays = delays.map((_, k) =>
      k > 0 && k + 1 < kept.length && isFrequent(kept[k])
        ? Math.max(0, (delays[k - 1] + delays[k + 1] + extraAfter[k] - extraAfter[k - 1]) / 2)
        : 0,
    );
  }
  return kept.map((i, k) => [series[i], delays[k]]);
}

/** A trip leaves as late as it should, where the layovers after it can make that up. */
function delayed(times: RunningTimes, day: BusDay, wanted: ReadonlyMap<ScheduledRun, Seconds>): BusDay {
  const trips: BusTrip[] = [...day.trips];
  for (let i = trips.length - 1; i >= 0; i--) {
    const [trip, next] = [trips[i], trips[i + 1] as BusTrip | undefined];
    // Journey planners apply no delay to a run of a frequency-based trip.
    if (kindOf(trip) !== 'scheduled' || trip.scheduled!.trip.frequency) continue;
    const wish = wanted.get(trip.scheduled!) ?? 0;
    if (wish < LEAST_DELAY || !next) continue;
    const deadhead = times.deadhead(lastStop(trip), firstStop(next), next.start);
    const delay = Math.floor(Math.min(wish, next.start - deadhead - times.recovery(0) - endOf(trip)) / MINUTE) * MINUTE;
    if (delay >= LEAST_DELAY) trips[i] = { ...trip, start: trip.start + delay };
  }
  return { ...day, trips };
}

/**
 * Moves departures within the spans, to close the gaps that missed trips leave. That is one more order for each bus that has none
 * yet, so only `moreBuses` of those are moved: the ones that close most. A `fixed` bus is never moved.
 */
export function respaced(
  times: RunningTimes,
  days: readonly BusDay[],
  spans: readonly TimeWindow[],
  { told, fixed, moreBuses }: { told: ReadonlySet<Vehicle>; fixed?: ReadonlySet<Vehicle>; moreBuses: number },
): BusDay[] {
  const missed = new Set(days.flatMap((day) => day.missed));
  const routes = new Set([...missed].map(({ pattern }) => pattern.route));
  const onThoseRoutes = days.filter(({ vehicle }) => vehicle.trips.some(({ pattern }) => routes.has(pattern.route)));
  const series = seriesOf(onThoseRoutes.map(({ vehicle }) => vehicle)).filter((runs) => runs.some((run) => missed.has(run)));
  const wanted = new Map(
    series
      .flatMap((runs) => evenDelays(runs, missed))
      .filter(([{ start }]) => spans.some(({ from, until }) => start >= from && start < until)),
  );
  const moved = onThoseRoutes
    .filter(({ vehicle }) => !fixed?.has(vehicle))
    .map((day) => ({ day, changed: delayed(times, day, wanted) }))
    .map((move) => ({
      ...move,
      seconds: move.changed.trips.reduce((sum, { start }, i) => sum + start - move.day.trips[i].start, 0),
    }))
    .filter(({ seconds }) => seconds > 0)
    .sort((a, b) => b.seconds - a.seconds);
  const untold = moved.filter(({ day }) => !told.has(day.vehicle)).slice(0, Math.max(0, moreBuses));
  const chosen = new Map(
    [...moved.filter(({ day }) => told.has(day.vehicle)), ...untold].map(({ day, changed }) => [day, changed]),
  );
  return days.map((day) => chosen.get(day) ?? day);
}

/** The day with the late departures of its `pending` orders, where those still make sense. Undefined if it differs in more than that. */
export function findAsOrdered(
  day: BusDay,
  pending: readonly BusTrip[],
  mayBeLate: (trip: BusTrip) => boolean,
): BusDay | undefined {
  const first = day.trips.length - pending.length;
  const isSame = (ordered: BusTrip, trip: BusTrip): boolean =>
    ordered.scheduled === trip.scheduled &&
    (kindOf(ordered) === 'new' ? ordered.start === trip.start && endOf(ordered) === endOf(trip) : kindOf(trip) === 'scheduled');
  if (first < 0 || !pending.every((ordered, i) => isSame(ordered, day.trips[first + i]))) return undefined;
  const late = (trip: BusTrip, ordered?: BusTrip): BusTrip =>
    ordered && kindOf(ordered) === 'retimed' && mayBeLate(trip) ? { ...trip, start: ordered.start } : trip;
  return { ...day, trips: day.trips.map((trip, i) => late(trip, pending[i - first])) };
}
