import { linesOf, servicesOf, type Line, type Scenario, type Service, type TileValues } from '#accessibility';
import type { Outage } from '#events';
import { railChanges, runsOf, type RailChange } from '#outages';
import type { Ground } from '#redesign';
import { runKey, type Run, type ScheduledRun, type Timetable } from '#schedule';
import { HOUR, MINUTE, type TimeWindow } from '#time';
import { groupBy } from '#values';
import type { Area, Tiling } from './area.js';

/** Riders who set out in the peak are mostly still travelling half an hour after it, so headways are taken over both. */
const STILL_TRAVELLING = 30 * MINUTE;
const LONGEST_JOURNEY = 3 * HOUR;

/** Departure times times tiles times calls that one measurement of the timetable may cost, and its bounds in departures. */
const MEASURING = { work: 2e9, fewest: 6, most: 30 };

export function withChanges(runs: readonly ScheduledRun[], changes: readonly RailChange[]): Run[] {
  const routes = new Set(changes.map(({ run }) => run.pattern.route));
  const changed = new Set(changes.map(({ run }) => runKey(run)));
  return [...runs.filter((run) => !routes.has(run.pattern.route) || !changed.has(runKey(run))), ...changes.flatMap(runsOf)];
}

/** The normal network in the hours that a design is made for: what can be worked out before anything closes. */
export class Peak {
  /** The times at which journeys that start in the peak are made, and every run then. */
  readonly journeys: TimeWindow;
  readonly runs: readonly ScheduledRun[];
  readonly services: readonly Service[];
  readonly lines: readonly Line[];
  /** The time that headways are taken over. */
  readonly headways: TimeWindow;
  private readonly scenarios = new Map<Tiling, Scenario>();
  private readonly departures: number[];
  private onTimetable?: TileValues;

  constructor(
    private readonly timetable: Timetable,
    readonly area: Area,
    readonly window: TimeWindow,
  ) {
    const inArea = new Set(area.stops.map(({ index }) => index));
    const routes = timetable.routes.filter(({ index }) =>
      timetable.patternsOf(index).some(({ stops }) => stops.some((stop) => inArea.has(stop))),
    );
    this.journeys = { from: window.from, until: window.until + LONGEST_JOURNEY };
    this.headways = { from: window.from, until: window.until + STILL_TRAVELLING };
    this.runs = timetable.runsDuring(this.journeys, new Set(routes.map(({ index }) => index)));
    this.services = servicesOf(this.runs, this.headways);
    this.lines = linesOf(this.services);

    const calls = this.runs.reduce((sum, { pattern }) => sum + pattern.stops.length, 0);
    const count = Math.max(
      MEASURING.fewest,
      Math.min(MEASURING.most, Math.floor(MEASURING.work / (calls * area.whole.tiles.length))),
    );
    // Multiples of the golden ratio spread evenly and fall in step with no headway.
    const spread = Array.from({ length: count }, (_, i) => (i + ((i * 0.618034) % 1)) / count);
    this.departures = spread.map((share) => window.from + Math.floor(share * (window.until - window.from)));
  }

  normalOn(tiling: Tiling): Scenario {
    let scenario = this.scenarios.get(tiling);
    if (!scenario) this.scenarios.set(tiling, (scenario = tiling.engine.scenario(this.lines)));
    return scenario;
  }

  /** Accessibility on a timetable, where riders wait for actual trips. */
  measure(runs: readonly Run[]): TileValues {
    return this.area.whole.engine.measure(runs, this.departures);
  }

  get normalOnTimetable(): TileValues {
    return (this.onTimetable ??= this.measure(this.runs));
  }

  /** The peak with outages that hold all through it. */
  closed(outages: readonly Outage[]): ClosedPeak {
    const lasting = outages.map((outage) => ({ ...outage, knownSince: undefined, periods: [{}] }));
    const changes = railChanges(this.timetable, lasting, this.headways);
    const routes = new Set(changes.map(({ run }) => run.pattern.route));
    const runs = this.runs.filter(({ pattern }) => routes.has(pattern.route));
    const left = servicesOf(withChanges(runs, changes), this.headways);
    const { true: remove = [], false: others = [] } = Object.fromEntries(
      groupBy(this.lines, ({ route }) => String(routes.has(route))),
    );
    const add = linesOf(left);
    const grounds = new Map<Tiling, Ground>();
    return {
      changes,
      services: [...this.services.filter(({ pattern }) => !routes.has(pattern.route)), ...left],
      lines: [...others, ...add],
      on: (tiling) => {
        if (!grounds.has(tiling)) {
          const normal = this.normalOn(tiling);
          const { tiles, sizes } = tiling;
          grounds.set(tiling, {
            tiles,
            sizes,
            stopCount: this.area.stops.length,
            normal: normal.accessibility,
            disrupted: normal.apply({ remove, add }),
          });
        }
        return grounds.get(tiling)!;
      },
      release: () => grounds.forEach(({ disrupted }) => disrupted.release()),
    };
  }

  release(): void {
    for (const scenario of this.scenarios.values()) scenario.release();
  }
}

export interface ClosedPeak {
  readonly changes: readonly RailChange[];
  readonly services: readonly Service[];
  readonly lines: readonly Line[];
  on(tiling: Tiling): Ground;
  release(): void;
}
