import { availableParallelism } from 'node:os';
import type { Run } from '#schedule';
import type { EpochSeconds, TimeWindow } from '#time';
import { Area } from './area.js';
import { measure, type MeasureOptions } from './measure.js';
import type { Geography, Line, Scenario, TileValues } from './model.js';
import { RoutedScenario } from './scenario.js';
import { FrequencyModel, type SampledPairs } from './survey/frequencies.js';
import { ReachGains, type SampledJourneys } from './survey/reach-gains.js';
import { Survey } from './survey/survey.js';
import { NearbyStops } from './survey/walk-lists.js';

/** Each thread needs scratch memory of its own, and even a large city has only some 40 blocks to share out. */
const MOST_THREADS = 16;

export interface EngineOptions {
  /** Counts the calling thread. The default is one for each core, and at most 16 are used. Results are the same for any number. */
  readonly threads?: number;
}

export function threadCount({ threads = availableParallelism() }: EngineOptions): number {
  if (!Number.isInteger(threads) || threads < 1) throw new RangeError(`An engine needs 1 thread or more, not ${threads}.`);
  return Math.min(threads, MOST_THREADS);
}

/** Accessibility over one geography. Every call blocks until its answer is ready. */
export class Engine {
  private readonly area: Area;
  private readonly nearby: NearbyStops;

  constructor(geography: Geography, options: EngineOptions = {}) {
    this.area = new Area(geography, threadCount(options));
    this.nearby = new NearbyStops(this.area);
  }

  /** The paper's model, on headways. */
  scenario(lines: readonly Line[]): Scenario {
    return new RoutedScenario(this.area, [...lines]);
  }

  /**
   * Accessibility on the timetable itself: opportunities over the mean door-to-door time across the departures, where riders
   * leave their last vehicle within 3 hours.
   */
  measure(runs: readonly Run[], departures: readonly EpochSeconds[], options: MeasureOptions = {}): TileValues {
    return measure(this.area, runs, departures, options);
  }

  /** Readies a timetable for questions about earliest arrivals, and about what the loss of its priced runs would cost. */
  survey(runs: readonly Run[], window: TimeWindow, isPriced: (run: Run) => boolean = () => false): Survey {
    return new Survey(this.area, this.nearby, runs, window, isPriced);
  }

  reachGains(journeys: SampledJourneys): ReachGains {
    return new ReachGains(this.area, journeys);
  }

  frequencyModel(sample: SampledPairs): FrequencyModel {
    return new FrequencyModel(this.area.heap, sample);
  }

  /** Ends the worker threads. They hold the engine's memory until then, but never keep a process alive. */
  close(): void {
    this.area.close();
  }
}
