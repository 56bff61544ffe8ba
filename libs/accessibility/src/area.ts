import { InputError } from '#files';
import type { StopIndex } from '#schedule';
import { HOUR } from '#time';
import { Arena, Heap, MOST_BYTES } from './heap.js';
import type { Geography, TileValues } from './model.js';
import { LANES, ROW_BYTES, STOPS_IN_A_GROUP, SUMS_BYTES, type Fields } from './records.js';
import { spatialOrder } from './spatial-order.js';
import { Threads } from './threads.js';
import { Points, putWalks, putWholeWalks } from './walks.js';
import type { JobName } from './webassembly.js';

/** A scenario has one set of labels forward and one backward. */
const FEWEST_LABEL_SETS = 2;
/** More than any task claims for each stop and tile, and for rounding its claims up. */
const SCRATCH_BYTES = { perStop: 320, perTile: 320, fixed: 8192 };

function checkGeography({ tiles, stops, walking }: Geography): void {
  const { metresPerSecond, accessMetres, transferMetres, changeSeconds } = walking;
  if (!(metresPerSecond > 0 && accessMetres >= 0 && transferMetres >= 0 && changeSeconds >= 0)) {
    throw new RangeError('Walking needs a speed above 0, and limits and a time to change of 0 or more.');
  }
  if (![...tiles, ...stops].every(({ lat, lon }) => Number.isFinite(lat + lon))) {
    throw new RangeError('Every tile and stop needs a latitude and a longitude.');
  }
  if (!tiles.every(({ opportunities }) => Number.isFinite(opportunities) && opportunities >= 0)) {
    throw new RangeError('The opportunities of every tile must be a number, 0 or more.');
  }
}

/** A geography as the kernel sees it: tiles and stops renumbered in spatial order, their walks, and the threads. */
export class Area {
  readonly heap = new Heap();
  readonly tiles: Points;
  readonly stops: Points;
  /** The caller's index of each tile. */
  readonly tileOrder: readonly number[];
  /** Opportunities times 3600: divided by seconds, they give opportunities per hour. */
  readonly weights: Float64Array;
  readonly blockCount: number;
  readonly blockBytes: number;
  /** The address of the walks from stop to stop. */
  transfers = 0;
  private readonly stopRows: Int32Array;
  private readonly threads: Threads;
  private readonly scratchBytes: number;

  constructor(
    readonly geography: Geography,
    readonly threadCount: number,
  ) {
    checkGeography(geography);
    const { tiles, stops } = geography;
    this.blockCount = Math.ceil(tiles.length / LANES);
    this.blockBytes = (2 * stops.length + tiles.length) * ROW_BYTES + SUMS_BYTES;
    if (this.blockCount * this.blockBytes * FEWEST_LABEL_SETS + tiles.length ** 2 * 4 > MOST_BYTES) {
      const size = `${tiles.length} tiles and ${stops.length} stops`;
      throw new InputError(`${size} need more than 4 GB of travel times. Use a smaller radius or larger tiles.`);
    }
    this.tileOrder = spatialOrder(tiles, LANES);
    this.tiles = new Points(this.tileOrder.map((tile) => tiles[tile]));
    this.weights = Float64Array.from(this.tileOrder, (tile) => tiles[tile].opportunities * HOUR);
    const orderedStops = spatialOrder(stops, STOPS_IN_A_GROUP).map((stop) => stops[stop]);
    this.stops = new Points(orderedStops);
    this.stopRows = new Int32Array(stops.reduce((most, stop) => Math.max(most, stop.index + 1), 0)).fill(-1);
    orderedStops.forEach((stop, row) => (this.stopRows[stop.index] = row));
    this.threads = new Threads(this.heap, this.putGeography(), threadCount);
    this.scratchBytes = stops.length * SCRATCH_BYTES.perStop + tiles.length * SCRATCH_BYTES.perTile + SCRATCH_BYTES.fixed;
  }

  /** -1 for a stop outside the geography. */
  rowOf(stop: StopIndex): number {
    return stop < this.stopRows.length ? this.stopRows[stop] : -1;
  }

  /** `extraScratchBytes` is what a task claims beyond its needs for stops and tiles. */
  run<Name extends JobName>(name: Name, fields: Fields<Name>, tasks: number, extraScratchBytes: number): void {
    this.threads.begin(name, fields, tasks, this.scratchBytes + extraScratchBytes, tasks - 1)();
  }

  /** The same, but the workers begin it alone. Nothing else may use the area until the function that it gives has been called. */
  begin<Name extends JobName>(name: Name, fields: Fields<Name>, tasks: number, extraScratchBytes: number): () => void {
    return this.threads.begin(name, fields, tasks, this.scratchBytes + extraScratchBytes);
  }

  /** Runs `work` with memory that is freed afterwards. */
  withArena<Result>(work: (arena: Arena) => Result): Result {
    const arena = new Arena(this.heap);
    try {
      return work(arena);
    } finally {
      arena.release();
    }
  }

  /** Reads a sum for each tile, in the caller's order, from blocks that lie `strideBytes` apart. */
  readSums(address: number, strideBytes: number): TileValues {
    const { tileOrder } = this;
    const { doubles } = this.heap;
    const values = new Float64Array(tileOrder.length);
    for (let first = 0, start = address / 8; first < values.length; first += LANES, start += strideBytes / 8) {
      const lanes = Math.min(LANES, values.length - first);
      for (let lane = 0; lane < lanes; lane++) values[tileOrder[first + lane]] = doubles[start + lane];
    }
    return values;
  }

  close(): void {
    this.threads.close();
  }

  private putGeography(): number {
    const { tiles, stops } = this;
    const { metresPerSecond, accessMetres, transferMetres, changeSeconds } = this.geography.walking;
    const access = { metresPerSecond, limitMetres: accessMetres, addedSeconds: 0, setting: 'planning.walking.accessMetres' };
    const transfer = {
      metresPerSecond,
      limitMetres: transferMetres,
      addedSeconds: Math.round(changeSeconds),
      setting: 'planning.walking.transferMetres',
    };
    const arena = new Arena(this.heap);
    this.transfers = putWalks(arena, stops, stops, transfer);
    return arena.put('geography', {
      stopCount: stops.count,
      tileCount: tiles.count,
      transfers: this.transfers,
      stopsOfTile: putWalks(arena, tiles, stops, access),
      wholeWalks: putWholeWalks(arena, tiles, metresPerSecond),
      weights: arena.putDoubles(this.weights),
    });
  }
}
