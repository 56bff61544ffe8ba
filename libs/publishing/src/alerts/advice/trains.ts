import { entryOf } from '#collections';
import type { Outage } from '#events';
import { railChangesOf } from '#outages';
import type { Route, Station, Timetable } from '#schedule';
import type { EpochSeconds, TimeWindow } from '#time';
import { everyPosition } from '../../trip-change.js';
import { endOfHour, LONGEST_WAIT } from './timing.js';

/** The trains that the feeds say will run in a window. A line is looked at when one of its stations is first asked about. */
export class PublishedTrains {
  private readonly departures = new Map<Route, Map<Station, EpochSeconds[]>>();

  constructor(
    private readonly timetable: Timetable,
    /** The lines that are open at each station. */
    private readonly routesAt: ReadonlyMap<Station, readonly Route[]>,
    private readonly outages: readonly Outage[],
    private readonly window: TimeWindow,
  ) {}

  /** The lines that a rider can take there without a long wait, both at `from` and at the end of that hour. */
  linesFrom(station: Station, from: EpochSeconds): Route[] {
    return (this.routesAt.get(station) ?? []).filter((route) => {
      const times = entryOf(this.departures, route, () => this.departuresOf(route)).get(station) ?? [];
      return [from, endOfHour(from)].every((start) => times.some((time) => start <= time && time <= start + LONGEST_WAIT));
    });
  }

  private departuresOf({ index }: Route): Map<Station, EpochSeconds[]> {
    const { timetable } = this;
    const runs = timetable.runsDuring(this.window, new Set([index]));
    const changed = new Map(railChangesOf(timetable, this.outages, runs).map(({ run, parts }) => [run, parts]));
    const byStation = new Map<Station, EpochSeconds[]>();
    for (const run of runs) {
      const positions = (changed.get(run) ?? [everyPosition(run)]).flatMap((part) => part.slice(0, -1));
      for (const position of positions.filter((each) => run.pattern.canBoard[each]))
        entryOf(byStation, timetable.stationOf(run.pattern.stops[position]), () => []).push(
          run.start + run.timing.departures[position],
        );
    }
    return byStation;
  }
}
