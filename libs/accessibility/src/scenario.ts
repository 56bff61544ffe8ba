import type { RouteIndex, StopIndex } from '#schedule';
import type { Area } from './area.js';
import { accessibilityFromStops } from './from-stops.js';
import { callCount, putCalls } from './graph.js';
import type { BackwardLabels, Labels } from './labels.js';
import type { Line, LineChange, Scenario, TileValues } from './model.js';
import { LANES, SUMS_BYTES, WALK_BYTES } from './records.js';

/** Changes or candidates in one job, which bounds the memory that a long list takes. */
const BATCH = 256;

function inBatches<Item>(items: readonly Item[], work: (batch: readonly Item[]) => TileValues[]): TileValues[] {
  const results: TileValues[] = [];
  for (let first = 0; first < items.length; first += BATCH) results.push(...work(items.slice(first, first + BATCH)));
  return results;
}

export class RoutedScenario implements Scenario {
  readonly lines: readonly Line[];
  readonly accessibility: TileValues;
  private isReleased = false;

  constructor(
    private readonly area: Area,
    private readonly forward: Labels,
    private readonly backward: BackwardLabels,
  ) {
    this.lines = forward.lines;
    this.accessibility = forward.sums();
  }

  evaluate(change: LineChange): TileValues {
    return this.evaluateAll([change])[0];
  }

  evaluateAll(changes: readonly LineChange[]): TileValues[] {
    return inBatches(changes, (batch) => this.labels.evaluate(batch));
  }

  apply(change: LineChange): Scenario {
    return new RoutedScenario(this.area, this.labels.apply(change), this.backward);
  }

  screen(add: readonly Line[]): TileValues {
    return this.screenAll([add])[0];
  }

  screenAll(candidates: readonly (readonly Line[])[]): TileValues[] {
    return inBatches(candidates, (batch) => this.screenBatch(batch));
  }

  waitSensitivity(weights: TileValues): Map<RouteIndex, number> {
    const { area, labels, lines } = this;
    if (weights.length !== area.tiles.count)
      throw new RangeError(`There are ${area.tiles.count} tiles but ${weights.length} weights.`);
    const byOrigin = new Float64Array(area.blockCount * LANES);
    byOrigin.set(area.tileOrder.map((tile) => weights[tile]));
    return area.withArena((arena) => {
      const results = arena.allocate(area.blockCount * lines.length * 8);
      const job = { graph: labels.graph, labels: labels.address, originWeights: arena.putDoubles(byOrigin), results };
      area.run('chargeWaits', job, area.blockCount, 0);
      const byRoute = new Map<RouteIndex, number>();
      lines.forEach(({ route }, id) => {
        let sum = byRoute.get(route) ?? 0;
        for (let block = 0; block < area.blockCount; block++) sum += area.heap.doubles[results / 8 + block * lines.length + id];
        byRoute.set(route, sum);
      });
      return byRoute;
    });
  }

  fromStops(stops: readonly StopIndex[]): Float64Array {
    return accessibilityFromStops(this.area, this.backward.matching(this.labels), stops);
  }

  release(): void {
    this.isReleased = true;
    this.forward.release();
  }

  private get labels(): Labels {
    if (this.isReleased) throw new Error('This scenario has been released.');
    return this.forward;
  }

  private screenBatch(batch: readonly (readonly Line[])[]): TileValues[] {
    const { area, labels } = this;
    const backwardLabels = this.backward.matching(labels).address;
    const resultBytes = area.blockCount * SUMS_BYTES;
    // Each call takes three words and a list of destinations.
    const scratchBytes = Math.max(...batch.map(callCount)) * (12 + area.tiles.count * WALK_BYTES);
    return area.withArena((arena) => {
      const candidates = arena.putWords(batch.map((lines) => putCalls(area, arena, lines, 'forward')));
      const results = arena.allocate(batch.length * resultBytes);
      area.run('screen', { labels: labels.address, backwardLabels, candidates, results }, batch.length, scratchBytes);
      return batch.map((_, index) => area.readSums(results + index * resultBytes));
    });
  }
}
