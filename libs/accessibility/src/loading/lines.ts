import { groupBy } from '#collections';
import { endOf, type Pattern, type Run } from '#schedule';
import type { EpochSeconds } from '#time';
import type { Area } from '../area.js';

/** The kernel keeps a trip's number in 16 bits. */
const MOST_TRIPS = 0xffff;

/** Runs of one pattern of which none overtakes another, so that the first with room is the one to take. */
export interface TripLine {
  readonly pattern: Pattern;
  /** The pattern's calls at stops that the loader knows. */
  readonly calls: readonly number[];
  /** Positions among the runs, in order of time. */
  readonly runs: number[];
}

function isNeverAhead(run: Run, other: Run): boolean {
  if (run.timing === other.timing) return true;
  const lead = run.start - other.start;
  const { arrivals, departures } = run.timing;
  for (let call = 0; call < arrivals.length; call++) {
    if (arrivals[call] + lead < other.timing.arrivals[call] || departures[call] + lead < other.timing.departures[call])
      return false;
  }
  return true;
}

/** Those of the runs that are under way between two times. */
export function tripLinesOf(area: Area, runs: readonly Run[], from: EpochSeconds, until: EpochSeconds): TripLine[] {
  const during = [...runs.keys()].filter((run) => runs[run].start <= until + 1 && endOf(runs[run]) >= from - 1);
  return [...groupBy(during, (run) => runs[run].pattern)].flatMap(([pattern, own]) => {
    const calls = [...pattern.stops.keys()].filter((call) => area.rowOf(pattern.stops[call]) >= 0);
    const lines: TripLine[] = [];
    for (const run of calls.length < 2 ? [] : own.sort((a, b) => runs[a].start - runs[b].start)) {
      const line = lines.find(
        (line) => line.runs.length < MOST_TRIPS && isNeverAhead(runs[run], runs[line.runs[line.runs.length - 1]]),
      );
      if (line) line.runs.push(run);
      else lines.push({ pattern, calls, runs: [run] });
    }
    return lines;
  });
}
