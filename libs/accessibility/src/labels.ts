import type { Area } from './area.js';
import { putCalls, putGraph, type Direction } from './graph.js';
import { Arena } from './heap.js';
import type { Line, LineChange, TileValues } from './model.js';
import { SUMS_BYTES } from './records.js';

const SCRATCH_BYTES_PER_LINE = 8;

/** The shortest times over a set of lines: from every tile to every stop and tile, or, backward, from those to every tile. */
export class Labels {
  readonly address: number;
  readonly graph: number;
  private readonly arena: Arena;
  private readonly ids: ReadonlyMap<Line, number>;

  private constructor(
    private readonly area: Area,
    readonly lines: readonly Line[],
    private readonly direction: Direction,
  ) {
    this.arena = new Arena(area.heap);
    this.address = this.arena.allocate(area.blockCount * area.blockBytes);
    this.graph = putGraph(area, this.arena, lines, direction);
    this.ids = new Map(lines.map((line, id) => [line, id]));
  }

  static route(area: Area, lines: readonly Line[], direction: Direction): Labels {
    const labels = new Labels(area, [...new Set(lines)], direction);
    area.run('route', { graph: labels.graph, labels: labels.address }, area.blockCount, labels.scratchBytes);
    return labels;
  }

  /** Eq. 1, for forward labels. */
  sums(): TileValues {
    return this.area.readSums(this.address + this.area.blockBytes - SUMS_BYTES, this.area.blockBytes);
  }

  evaluate(changes: readonly LineChange[]): TileValues[] {
    const { area, graph } = this;
    const resultBytes = area.blockCount * SUMS_BYTES;
    return area.withArena((arena) => {
      const addresses = arena.putWords(changes.map((change) => this.putChange(arena, this.netOf(change))));
      const results = arena.allocate(changes.length * resultBytes);
      const job = { graph, labels: this.address, changeCount: changes.length, changes: addresses, results };
      area.run('evaluate', job, area.blockCount, this.scratchBytes);
      return changes.map((_, index) => area.readSums(results + index * resultBytes));
    });
  }

  apply(change: LineChange): Labels {
    const { area, graph } = this;
    const net = this.netOf(change);
    const removed = new Set(net.remove);
    const next = new Labels(area, [...this.lines.filter((line) => !removed.has(line)), ...net.add], this.direction);
    area.withArena((arena) => {
      const job = { graph, labels: this.address, change: this.putChange(arena, net), newLabels: next.address };
      area.run('apply', job, area.blockCount, this.scratchBytes);
    });
    return next;
  }

  /** The change that leads to the lines of other labels. */
  changeTo(other: Labels): Required<LineChange> {
    return { remove: this.lines.filter((line) => !other.ids.has(line)), add: other.lines.filter((line) => !this.ids.has(line)) };
  }

  release(): void {
    this.arena.release();
  }

  private get scratchBytes(): number {
    return this.lines.length * SCRATCH_BYTES_PER_LINE;
  }

  /** Leaves out repeats, lines that run already, and lines that are removed only to be added again. */
  private netOf({ remove = [], add = [] }: LineChange): Required<LineChange> {
    const stranger = remove.find((line) => !this.ids.has(line));
    if (stranger) throw new Error(`A line of route ${stranger.route} cannot be removed: it is not one of this scenario's lines.`);
    const added = new Set(add);
    return { remove: remove.filter((line) => !added.has(line)), add: [...added].filter((line) => !this.ids.has(line)) };
  }

  private putChange(arena: Arena, { remove, add }: Required<LineChange>): number {
    return arena.put('change', {
      added: putCalls(this.area, arena, add, this.direction),
      removedCount: remove.length,
      removedLines: arena.putWords(remove.map((line) => this.ids.get(line)!)),
    });
  }
}

/**
 * Backward labels are as large as forward ones, and a search wants them only for the scenario that it stands on.
 * So an engine keeps one set, and brings it up to date with whichever scenario asks.
 */
export class BackwardLabels {
  private labels?: Labels;
  private forward?: Labels;

  constructor(private readonly area: Area) {}

  matching(forward: Labels): Labels {
    if (this.labels && this.forward === forward) return this.labels;
    const next = this.mended(forward) ?? Labels.route(this.area, forward.lines, 'backward');
    this.labels?.release();
    this.forward = forward;
    return (this.labels = next);
  }

  private mended(forward: Labels): Labels | undefined {
    const change = this.labels?.changeTo(forward);
    return change && change.add.length + change.remove.length < forward.lines.length / 2 ? this.labels?.apply(change) : undefined;
  }
}
