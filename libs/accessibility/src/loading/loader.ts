import type { Run } from '#schedule';
import { Area } from '../area.js';
import { threadCount, type EngineOptions } from '../engine.js';
import type { Geography, Walking } from '../model.js';
import { Boarding } from './boarding.js';
import type { Loading, Party } from './model.js';
import { callStartsOf, putMoments } from './moments.js';
import { LoadingResult } from './result.js';
import { Router } from './router.js';
import { Travellers } from './travellers.js';

/** Lets three parties of a third fill a place, whatever the rounding. */
const SLACK = 1e-9;

function capacitiesOf(runs: readonly Run[], capacityOf: (run: Run) => number): number[] {
  return runs.map((run, position) => {
    const capacity = capacityOf(run);
    if (!(capacity >= 0)) throw new RangeError(`Run ${position} needs a capacity of 0 or more, not ${capacity}.`);
    return capacity;
  });
}

/** Puts riders on vehicles that can be full. Every call blocks, and gives the same result for any number of threads. */
export class Loader {
  private readonly area: Area;
  private travellers?: Travellers;

  /** Calls at other stops are ridden through. `walking.accessMetres` is the longest walk at either end of a journey. */
  constructor(stops: Geography['stops'], walking: Walking, options: EngineOptions = {}) {
    this.area = new Area({ tiles: [], stops, walking }, threadCount(options));
  }

  /**
   * Each party in turn takes the quickest journey that has room for it. `parties` are in order of leaving. Their walks are kept
   * until another list is loaded, so pass the same list, unchanged, each time. A capacity of Infinity is no limit.
   */
  load(runs: readonly Run[], parties: readonly Party[], capacityOf: (run: Run) => number): Loading {
    const capacities = capacitiesOf(runs, capacityOf);
    const travellers = this.travellersOf(parties);
    const span = travellers.latestArrivals.reduce((latest, arrival) => Math.max(latest, arrival), 0);
    const callStarts = callStartsOf(runs);
    const hopCount = callStarts[runs.length];
    return this.area.withArena((arena) => {
      const moments = putMoments(this.area, arena, runs, travellers.origin, span);
      const router = new Router(this.area, travellers, moments, arena.allocate(hopCount * 8), hopCount);
      router.roomLeft().fill(Infinity);
      router.route([...parties.keys()]);
      const uncrowdedSeconds = router.journeys.seconds.slice();

      const room = router.roomLeft();
      capacities.forEach((capacity, run) => room.fill(capacity + SLACK, callStarts[run], callStarts[run + 1]));
      const boarding = new Boarding(router, travellers.riders);
      boarding.boardAll();
      return new LoadingResult(runs, travellers.riders, router.journeys, boarding, uncrowdedSeconds);
    });
  }

  /** Ends the worker threads, which never keep a process alive. */
  close(): void {
    this.area.close();
  }

  private travellersOf(parties: readonly Party[]): Travellers {
    if (this.travellers?.parties === parties) return this.travellers;
    const travellers = new Travellers(this.area, parties);
    this.travellers?.release();
    return (this.travellers = travellers);
  }
}
