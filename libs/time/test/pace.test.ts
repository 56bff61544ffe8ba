import { describe, expect, it } from 'vitest';
import { letOthersRun, mapInSlices } from '#time';

function work(milliseconds) {
  for (const until = performance.now() + milliseconds; performance.now() < until;);
}

/** Counts the turns of the event loop while `task` runs. */
async function withTurns(task) {
  let turn = 0;
  let ticker = setImmediate(function tick() {
    turn++;
    ticker = setImmediate(tick);
  });
  return task(() => turn).finally(() => clearImmediate(ticker));
}

describe('giving way to requests', () => {
  it('lets callers go on in order, each in a turn of its own', async () => {
    const turns = await withTurns((turn) => Promise.all([1, 2, 3].map(() => letOthersRun().then(turn))));
    expect(turns[0]).toBeGreaterThan(1);
    expect(turns[1]).toBeGreaterThan(turns[0] + 1);
    expect(turns[2]).toBeGreaterThan(turns[1] + 1);
  });

  it('breaks off a long loop, and keeps its order', async () => {
    const results = await withTurns((turn) => mapInSlices(['a', 'b', 'c'], (item) => (work(5), [item, turn()])));
    expect(results.map(([item]) => item)).toEqual(['a', 'b', 'c']);
    expect(new Set(results.map(([, turn]) => turn)).size).toBe(3);
  });
});
