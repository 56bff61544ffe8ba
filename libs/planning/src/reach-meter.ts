import { LONGEST_JOURNEY, type TileValues } from '#accessibility';
import { golden, type Levels } from '#optimiser';
import { runsOf, type RailChange } from '#outages';
import { runKey, type Run, type ScheduledRun } from '#schedule';
import { HOUR, type TimeWindow } from '#time';
import type { Area } from './area.js';

/** Tiles times calls that one measurement may cost, over all its periods; and the departures in each. */
const WORK = 1.5e8;
const DEPARTURES = { hourly: 20, whole: 8 };
/** A loss below this share of normal accessibility is rounding, and nothing to restore. */
const LEAST_LOSS = 1e-6;

/** The times at which journeys that start in a window are made. */
export const journeysFrom = ({ from, until }: TimeWindow): TimeWindow => ({ from, until: until + LONGEST_JOURNEY });

export function withChanges(runs: readonly ScheduledRun[], changes: readonly RailChange[]): Run[] {
  const routes = new Set(changes.map(({ run }) => run.pattern.route));
  const changed = new Set(changes.map(({ run }) => runKey(run)));
  return [...runs.filter((run) => !routes.has(run.pattern.route) || !changed.has(runKey(run))), ...changes.flatMap(runsOf)];
}

/** The share of the loss won back, over the given tiles: a gain counts up to the normal level, and a loss in full. */
export function restoredShare({ normal, disrupted, planned }: Levels, among: Iterable<number> = normal.keys()): number {
  let [won, lost, whole] = [0, 0, 0];
  for (const i of among) {
    won += Math.min(planned[i], normal[i]) - Math.min(disrupted[i], normal[i]);
    lost += Math.max(0, normal[i] - disrupted[i]);
    whole += normal[i];
  }
  return lost > whole * LEAST_LOSS ? won / lost : 0;
}

/** The tenth of the tiles that lost the largest share. */
export function hardestHit({ normal, disrupted }: Omit<Levels, 'planned'>): number[] {
  const tiles = [...normal.keys()].filter((i) => normal[i] > 0);
  return tiles.sort((a, b) => disrupted[a] / normal[a] - disrupted[b] / normal[b]).slice(0, Math.ceil(tiles.length / 10));
}

/** The worst tile's change against doing nothing; 0 where none is worse off. */
export function worstTileChange({ disrupted, planned }: Omit<Levels, 'normal'>): number {
  return disrupted.reduce((worst, value, i) => (value > 0 ? Math.min(worst, planned[i] / value - 1) : worst), 0);
}

/** Measures accessibility on timetables: hour by hour, or more roughly over the whole window where the area is too large for that. */
export class ReachMeter {
  readonly periods: readonly TimeWindow[];
  private readonly isLarge: boolean;
  private readonly departures: number[][];

  constructor(
    private readonly area: Area,
    runs: readonly Run[],
    private readonly window: TimeWindow,
  ) {
    const hours = Math.max(1, Math.round((window.until - window.from) / HOUR));
    const inAnHour = journeysFrom({ from: window.from, until: window.from + HOUR });
    const calls = runs.reduce(
      (sum, { pattern, start }) => (start >= inAnHour.from && start < inAnHour.until ? sum + pattern.stops.length : sum),
      0,
    );
    this.isLarge = hours * calls * area.tiles.length > WORK;
    const count = this.isLarge ? 1 : hours;
    this.periods = Array.from({ length: count }, (_, i) => ({
      from: window.from + i * HOUR,
      until: i < count - 1 ? window.from + (i + 1) * HOUR : window.until,
    }));
    const each = this.isLarge ? DEPARTURES.whole : DEPARTURES.hourly;
    this.departures = this.periods.map(({ from, until }) =>
      Array.from({ length: each }, (_, i) => from + Math.floor(((i + golden(i)) / each) * (until - from))),
    );
  }

  /** For each period. */
  measure(runs: readonly Run[]): TileValues[] {
    return this.departures.map((departures) => this.area.engine.measure(runs, departures, { isRough: this.isLarge }));
  }

  /** Over the whole window. */
  meanOf(byPeriod: readonly TileValues[]): TileValues {
    const shares = this.periods.map(({ from, until }) => (until - from) / (this.window.until - this.window.from));
    return byPeriod[0].map((_, tile) => shares.reduce((sum, share, period) => sum + share * byPeriod[period][tile], 0));
  }
}
