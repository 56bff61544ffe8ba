import type { Endpoint, Survey, TileValues } from '#accessibility';
import { HOUR, MINUTE, type EpochSeconds } from '#time';
import { reachLossOf, tileWeightsOf } from '../objective.js';
import { SURVEY } from '../parameters.js';
import type { Problem } from '../problem.js';
import { golden, sampleOf } from '../random.js';
import { isDuring, type Scale } from './scale.js';

/** A distance that `unlimited` lifts. */
export const metresOf = (reach: number | 'unlimited'): number => (reach === 'unlimited' ? Infinity : reach);

/** What each tile loses in each hour, over a sample of destinations. A tile in an hour is a cell: `tile * hourCount + hour`. */
export class ReachLoss {
  readonly origins: readonly Endpoint[];
  readonly targets: readonly Endpoint[];
  readonly hourCount: number;
  /** The departures of each hour. */
  readonly times: EpochSeconds[][];
  /** By cell and target: the mean seconds with no plan. */
  readonly meanSeconds: Float32Array;
  /** By cell: Eq. 1 with no plan. */
  readonly cellLevels: Float64Array;
  /** By tile: the mean over the outage. */
  readonly normal: TileValues;
  readonly disrupted: TileValues;
  /** By tile: the share of the whole loss that one unit of its accessibility stands for. */
  readonly worth: Float64Array;
  /** By hour: its departures over those of the whole outage, and the share of the whole loss that falls in it. */
  readonly hourWeights: number[];
  readonly hourLosses: number[];
  private readonly firstHour: EpochSeconds;
  private readonly targetTiles: number[];
  private readonly targetWeights: number[];

  constructor(problem: Problem, scale: Scale, disrupted: Survey) {
    const { tiles, settings, engine, measured } = problem;
    const { spans } = problem.scheduler;
    this.origins = tiles.map(({ lat, lon }) => ({ lat, lon, walkMetres: metresOf(settings.walking.accessMetres) }));
    const sample = sampleOf(
      tiles.map(({ opportunities }) => opportunities),
      scale.targets,
    );
    this.targetTiles = sample.map(({ item }) => item);
    this.targetWeights = sample.map(({ item, weight }) => weight * tiles[item].opportunities * HOUR);
    this.targets = this.targetTiles.map((tile) => this.origins[tile]);

    this.firstHour = measured.from + Math.floor((scale.window.from - measured.from) / HOUR) * HOUR;
    this.hourCount = this.hourOf(spans[spans.length - 1].until + SURVEY.margin - 1) + 1;
    const each = scale.departuresPerHour;
    this.times = Array.from({ length: this.hourCount }, (_, hour) =>
      Array.from(
        { length: each },
        (_, i) => this.firstHour + Math.floor(HOUR * (hour + (i + golden(hour * each + i)) / each)),
      ).filter((time) => isDuring(spans, time, SURVEY.margin)),
    );
    const within = this.times.map((times) => times.filter((time) => isDuring(spans, time)).length);
    const count = Math.max(
      1,
      within.reduce((a, b) => a + b, 0),
    );
    this.hourWeights = this.times.map(({ length }) => length / count);

    const usual = engine.survey(problem.normalRuns, scale.window);
    const normalLevels = this.levelsOf(this.meanSecondsOn(usual));
    usual.release();
    this.meanSeconds = this.meanSecondsOn(disrupted);
    this.cellLevels = this.levelsOf(this.meanSeconds);
    // An hour that the outage only touches holds its whole loss in fewer departures.
    const shares = this.times.map(({ length }, hour) => (within[hour] > 0 ? length / count : 0));
    const lossIn = (tile: number, hour: number): number =>
      shares[hour] * (normalLevels[tile * this.hourCount + hour] - this.cellLevels[tile * this.hourCount + hour]);
    const overHours = (value: (tile: number, hour: number) => number): TileValues =>
      Float64Array.from(tiles, (_, tile) => within.reduce((sum, _count, hour) => sum + value(tile, hour), 0));
    this.disrupted = overHours((tile, hour) => (within[hour] / count) * this.cellLevels[tile * this.hourCount + hour]);
    this.normal = overHours(lossIn).map((loss, tile) => this.disrupted[tile] + Math.max(0, loss));
    const weights = tileWeightsOf(settings, tiles);
    const whole = reachLossOf(weights, this);
    this.worth = weights.map((weight) => weight / whole);
    this.hourLosses = within.map((_, hour) =>
      this.worth.reduce((sum, worth, tile) => sum + worth * Math.max(0, lossIn(tile, hour)), 0),
    );
  }

  hourOf(time: EpochSeconds): number {
    return Math.floor((time - this.firstHour) / HOUR);
  }

  /** Eq. 1's numerator. A tile is no destination of its own. */
  weightOf(tile: number, target: number): number {
    return target < this.targetTiles.length && this.targetTiles[target] !== tile ? this.targetWeights[target] : 0;
  }

  private meanSecondsOn(survey: Survey): Float32Array {
    const all = this.times.flat();
    const { seconds, stride } = survey.ask({
      targets: this.targets,
      departures: this.origins.map((from) => ({ from, times: all })),
    });
    const count = this.targets.length;
    const means = new Float32Array(this.origins.length * this.hourCount * count);
    const sums = new Int32Array(count);
    for (let cell = 0, row = 0; cell < this.origins.length * this.hourCount; cell++) {
      const times = this.times[cell % this.hourCount];
      sums.fill(0);
      for (const time of times) {
        const leaves = time - survey.window.from;
        for (let target = 0; target < count; target++) sums[target] += seconds[row + target] - leaves;
        row += stride;
      }
      for (let target = 0; target < count; target++) means[cell * count + target] = Math.max(MINUTE, sums[target] / times.length);
    }
    return means;
  }

  private levelsOf(meanSeconds: Float32Array): Float64Array {
    const count = this.targets.length;
    return new Float64Array(this.origins.length * this.hourCount).map((_, cell) => {
      if (this.times[cell % this.hourCount].length === 0) return 0;
      const tile = Math.floor(cell / this.hourCount);
      let level = 0;
      for (let target = 0; target < count; target++) level += this.weightOf(tile, target) / meanSeconds[cell * count + target];
      return level;
    });
  }
}
