import { entryOf } from '#collections';
import type { StopIndex } from '#schedule';
import type { Area } from './area.js';
import { accessibilityFromStops } from './from-stops.js';
import { putGraph, type Direction } from './graph.js';
import { Arena } from './heap.js';
import type { Line, Scenario, TileValues } from './model.js';
import { SUMS_BYTES } from './records.js';

const SCRATCH_BYTES_PER_LINE = 8;

export class RoutedScenario implements Scenario {
  private readonly arena: Arena;
  private readonly labels = new Map<Direction, number>();

  constructor(
    private readonly area: Area,
    readonly lines: readonly Line[],
  ) {
    this.arena = new Arena(area.heap);
  }

  get accessibility(): TileValues {
    const { blockBytes } = this.area;
    return this.area.readSums(this.labelsOf('forward') + blockBytes - SUMS_BYTES, blockBytes);
  }

  fromStops(stops: readonly StopIndex[]): Float64Array {
    return accessibilityFromStops(this.area, this.labelsOf('backward'), stops);
  }

  release(): void {
    this.labels.clear();
    this.arena.release();
  }

  /** The address of the shortest times from every tile to every stop and tile, or, backward, from those to every tile. */
  private labelsOf(direction: Direction): number {
    const { area, lines } = this;
    return entryOf(this.labels, direction, () => {
      const labels = this.arena.allocate(area.blockCount * area.blockBytes);
      area.withArena((arena) => {
        const job = { graph: putGraph(area, arena, lines, direction), labels };
        area.run('route', job, area.blockCount, lines.length * SCRATCH_BYTES_PER_LINE);
      });
      return labels;
    });
  }
}
