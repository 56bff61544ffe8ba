import { InputError } from '#files';
import { describeDates, type Run, type Timetable } from '#schedule';
import { AddedRuns, busRouteOf, SAME_STOP_METRES } from './added-runs.js';
import type { Changes, Context } from './model.js';

const MOST_NAMED = 5;

/** The trips of another GTFS feed that start during the outage, as buses at the timetable's own stops. */
export function runsOfFeed(file: string, extra: Timetable, context: Context): Changes {
  const { timetable, window, firstDeparture } = context;
  const during = extra.runsDuring(window).filter(({ start }) => start >= firstDeparture);
  if (during.length === 0) {
    throw new InputError(
      `No trip of ${file} starts during the outage. It covers ${extra.feeds.map(describeDates).join(' and ')}.`,
    );
  }
  const route = busRouteOf(context, file);
  const runs = new AddedRuns(timetable);
  const stops = extra.stops.map((stop) => runs.stopAt(stop));
  const unknown = new Set<string>();
  const added = during.flatMap(({ pattern, timing, start }): Run[] => {
    const calls = pattern.stops.flatMap((own, call) => {
      const stop = stops[own];
      if (stop === undefined) unknown.add(extra.stops[own].name);
      return stop === undefined ? [] : { call, stop, canBoard: pattern.canBoard[call], canAlight: pattern.canAlight[call] };
    });
    if (calls.length < 2) return [];
    const offset = timing.departures[calls[0].call];
    const timesOf = (all: readonly number[]): number[] => calls.map(({ call }) => Math.max(0, all[call] - offset));
    const own = { arrivals: timesOf(timing.arrivals), departures: timesOf(timing.departures) };
    return [{ pattern: runs.patternOf(route, calls), timing: own, start: start + offset }];
  });
  const names = [...unknown].slice(0, MOST_NAMED).join(', ') + (unknown.size > MOST_NAMED ? ', …' : '');
  const far = `over ${SAME_STOP_METRES} m from every stop of the timetable`;
  if (added.length === 0) throw new InputError(`The stops of ${file} are ${far}: ${names}. Is it of another place?`);
  return {
    removed: [],
    added,
    warnings: unknown.size > 0 ? [`Nobody boards or alights at the stops of ${file} that are ${far}: ${names}.`] : [],
  };
}
