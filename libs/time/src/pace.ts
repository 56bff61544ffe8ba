import { setImmediate as nextTurn } from 'node:timers/promises';

/** The longest that a loop keeps a server from answering requests. */
const SLICE_MS = 3;

let lastInLine: Promise<unknown> = Promise.resolve();

/**
 * Await it between slow steps, so that waiting requests are answered first. Callers go on one at a time, or the steps of
 * several services would add up to one long stall. It takes two turns of the event loop: one accepts a connection, one reads it.
 */
export function letOthersRun(): Promise<unknown> {
  return (lastInLine = lastInLine.then(() => nextTurn()).then(() => nextTurn()));
}

/** Like `map`, for work too long to do at a stretch. */
export async function mapInSlices<Item, Result>(items: Iterable<Item>, convert: (item: Item) => Result): Promise<Result[]> {
  const results: Result[] = [];
  let sliceStart = performance.now();
  for (const item of items) {
    results.push(convert(item));
    if (performance.now() - sliceStart < SLICE_MS) continue;
    await letOthersRun();
    sliceStart = performance.now();
  }
  return results;
}
