import type { Run } from '#schedule';
import { Area } from '../area.js';
import { threadCount, type EngineOptions } from '../engine.js';
import { Arena } from '../heap.js';
import { LONGEST_JOURNEY, type Geography, type Walking } from '../model.js';
import { LANES } from '../records.js';
import { boundRowBytes } from './goals.js';
import { LineTables } from './line-tables.js';
import { tripLinesOf } from './lines.js';
import type { Loading, Party } from './model.js';
import { JOURNEY_BYTES, LEG_BYTES, LoadingResult } from './result.js';
import { Travellers } from './travellers.js';
import { putWalkBlocks } from './walk-blocks.js';

const PARTIES_IN_A_TASK = 128;
/** Far more than a loading takes. Memory that is never written to costs nothing. */
const MOST_LEGS = { perParty: 16, fixed: 16_384 };
const MOST_STEPS = { perCell: 2, perStop: 64, fixed: 262_144 };
const STEP_BYTES = 32;

function capacitiesOf(runs: readonly Run[], capacityOf: (run: Run) => number): number[] {
  return runs.map((run, position) => {
    const capacity = capacityOf(run);
    if (!(capacity >= 0)) throw new RangeError(`Run ${position} needs a capacity of 0 or more, not ${capacity}.`);
    return capacity;
  });
}

/** Puts riders on vehicles that can be full. It gives the same result for any number of threads. */
export class Loader {
  private readonly area: Area;
  private readonly changes: number;
  /** Holds the memory of the latest loading. */
  private readonly arena: Arena;
  private travellers?: Travellers;
  /** Set while a loading is under way. */
  private finish?: () => Loading;

  /** Calls at other stops are ridden through. `walking.accessMetres` is the longest walk at either end of a journey. */
  constructor(stops: Geography['stops'], walking: Walking, options: EngineOptions = {}) {
    this.area = new Area({ tiles: [], stops, walking }, threadCount(options));
    this.arena = new Arena(this.area.heap);
    // As in `measure`, a change takes at least a second.
    this.changes = putWalkBlocks(new Arena(this.area.heap), this.area.transfers, stops.length, stops.length, 1);
  }

  /**
   * Each party in turn takes the quickest journey that has room for it. `parties` are in order of leaving. Their walks are kept
   * until another list is loaded, so pass the same list, unchanged, each time. A capacity of Infinity is no limit.
   */
  load(runs: readonly Run[], parties: readonly Party[], capacityOf: (run: Run) => number): Loading {
    return this.begin(runs, parties, capacityOf)();
  }

  /** As `load`, but another thread boards the parties while the caller does other work. The function waits for the result. */
  begin(runs: readonly Run[], parties: readonly Party[], capacityOf: (run: Run) => number): () => Loading {
    const { area, arena } = this;
    const capacities = capacitiesOf(runs, capacityOf);
    this.finish?.();
    arena.release();
    const travellers = this.travellersOf(parties);
    const { origin, fields } = travellers;
    const lines = tripLinesOf(area, runs, origin, (parties.at(-1)?.leave ?? 0) + LONGEST_JOURNEY);
    const tables = new LineTables(area, arena, lines, runs, origin);
    const blocks = Math.ceil(fields.goalCount / LANES);
    const legBytes = (parties.length * MOST_LEGS.perParty + MOST_LEGS.fixed) * LEG_BYTES;
    const withLegs = (): { freeLegs: number; endOfLegs: number } => {
      const freeLegs = arena.allocate(legBytes);
      return { freeLegs, endOfLegs: freeLegs + legBytes };
    };
    const job = {
      ...tables.fields,
      ...fields,
      ...withLegs(),
      changes: this.changes,
      rooms: 0,
      bounds: arena.allocate(blocks * LANES * boundRowBytes(area.stops.count)),
      journeys: arena.allocate(parties.length * JOURNEY_BYTES),
      mostSteps: tables.cellCount * MOST_STEPS.perCell + area.stops.count * MOST_STEPS.perStop + MOST_STEPS.fixed,
    };
    const scratchBytes = job.mostSteps * STEP_BYTES + tables.callCount * 4;
    area.run('bound', job, blocks, scratchBytes);
    area.run('routeUncrowded', job, Math.ceil(parties.length / PARTIES_IN_A_TASK), scratchBytes);
    const join = capacities.some(Number.isFinite)
      ? area.begin('boardInOrder', { ...job, ...withLegs(), rooms: tables.putRooms(capacities) }, 1, scratchBytes)
      : undefined;
    let loading: Loading | undefined;
    return (this.finish = () => {
      if (loading) return loading;
      this.finish = undefined;
      join?.();
      return (loading = new LoadingResult(runs, travellers, tables, area.heap.words, job.journeys));
    });
  }

  /** Ends the worker threads, which never keep a process alive. */
  close(): void {
    this.finish?.();
    this.area.close();
  }

  private travellersOf(parties: readonly Party[]): Travellers {
    if (this.travellers?.parties === parties) return this.travellers;
    const travellers = new Travellers(this.area, parties);
    this.travellers?.release();
    return (this.travellers = travellers);
  }
}
