/** Finds where and when a line has no trains, from the calls that its trains make and lose. */
import { groupBy } from '#collections';
import type { EpochSeconds, Seconds, TimeWindow } from '#time';
import { stretchesOf } from '../section.js';
import type { Station } from '../stations.js';
import type { Track } from '../track.js';

export interface Call {
  readonly station: Station;
  readonly time: EpochSeconds;
  readonly directionId?: number;
  readonly isLost: boolean;
}

/** The time at one station between two trains that call, in which others should have. */
interface Gap extends TimeWindow {
  readonly station: Station;
  readonly lost: readonly EpochSeconds[];
}

export interface Stretch extends TimeWindow {
  readonly stations: readonly Station[];
}

export interface Thresholds {
  readonly fewestTrains: number;
  readonly shortest: Seconds;
  /** Stations that are closed now. They stay so while any train is lost there. */
  readonly closed: ReadonlySet<Station>;
}

const MOST_ROUNDS = 8;

function gapsAt(station: Station, calls: readonly Call[]): Gap[] {
  const gaps: Gap[] = [];
  let [from, lost]: [EpochSeconds, EpochSeconds[]] = [-Infinity, []];
  for (const { time, isLost } of [...calls.toSorted((a, b) => a.time - b.time), { time: Infinity, isLost: false }]) {
    if (isLost) {
      lost.push(time);
      continue;
    }
    if (lost.length > 0) gaps.push({ station, from, until: time, lost });
    [from, lost] = [time + 1, []];
  }
  return gaps;
}

/**
 * Each stretch has a window in which no train calls at any of its stations. An outage of that window therefore takes out
 * only trains that the agency has taken out itself.
 */
export function findStretches(
  track: Track,
  calls: readonly Call[],
  { fewestTrains, shortest, closed }: Thresholds,
  now: EpochSeconds,
): Stretch[] {
  const holds = ({ from, until }: TimeWindow, time: EpochSeconds): boolean => from <= time && time < until;
  const goesOn = (gap: Gap): boolean => closed.has(gap.station) && holds(gap, now);
  let gaps = [...groupBy(calls, ({ station }) => station)]
    .flatMap(([station, ofStation]) => gapsAt(station, ofStation))
    .filter((gap) => gap.until > now && (gap.lost.length >= fewestTrains || goesOn(gap)));
  const found: Stretch[] = [];
  for (let round = 0; round < MOST_ROUNDS && gaps.length > 0; round++) {
    const times = [...new Set(gaps.map(({ from }) => Math.max(from, now)))].sort((a, b) => a - b);
    const widest = times
      .map((time) => gaps.filter((gap) => holds(gap, time)))
      .reduce((best, some) => (some.length > best.length ? some : best));
    const chosen = round === 0 && gaps.some(goesOn) ? gaps.filter((gap) => holds(gap, now)) : widest;
    for (const stations of stretchesOf(
      track,
      chosen.map(({ station }) => station),
    )) {
      const own = chosen.filter(({ station }) => stations.includes(station));
      const lost = own.flatMap((gap) => gap.lost).sort((a, b) => a - b);
      const [empty, full] = [Math.max(...own.map((gap) => gap.from)), Math.min(...own.map((gap) => gap.until))];
      // After the day's last train, no train is missing.
      const window = { from: Math.max(empty, lost[0]), until: Math.min(full, lost.at(-1)! + shortest) };
      const isAhead = lost.at(-1)! >= now && window.until > Math.max(now, window.from);
      if (isAhead && (own.some(goesOn) || full - Math.max(empty, now) >= shortest)) found.push({ stations, ...window });
    }
    gaps = gaps.filter((gap) => !chosen.includes(gap));
  }
  return found;
}
