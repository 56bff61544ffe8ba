import { claimLineQueue } from './line-queue';
import { Graph } from './records';
import { claimRouting, propagate, setOut } from './routing';
import { ROW_BYTES } from './row';
import { reachAllTiles, sumTiles } from './tiles';
import { ready, stopCount, sums, useBlock } from './workspace';

@unmanaged
export class RouteJob {
  graph: Graph;
  labels: usize;
}

/** Routes one block of origins on headways. */
export function route(job: RouteJob, block: u32): void {
  claimLineQueue(job.graph);
  claimRouting();
  useBlock(job.labels, block);
  memory.fill(ready, 0xff, 2 * stopCount * ROW_BYTES);
  setOut();
  propagate();
  reachAllTiles();
  sumTiles(sums);
}
