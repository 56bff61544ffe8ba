import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { lacksShared, projectRoot, shared } from '#testing/shared';

/** The least share restored with no spare bus and with ten, and what ten replacement buses are known to restore. */
const LEVELS = {
  evry: [0.34, 0.38, 0.28],
  choisy: [0.33, 0.39, 0.23],
  rennes: [0.24, 0.38, 0.24],
  mannheim: [0.22, 0.52, 0.49],
};
/** Each town takes a minute or so, so the suite scores one unless asked for all. */
const towns = process.env.STOPGAP_ALL_CITIES ? Object.keys(LEVELS) : ['choisy'];

async function score(town, ...flags) {
  const { stdout } = await promisify(execFile)(process.execPath, [shared('referee', 'score-plan.mjs'), town, ...flags], {
    cwd: projectRoot,
  });
  return JSON.parse(stdout);
}

describe.skipIf(lacksShared()).each(towns)('scored from the outside, on %s', { timeout: 600_000 }, (town) => {
  test.each([0, 10])('the search reaches its level with %i spare buses', async (buses) => {
    const result = await score(town, '--extra-buses', String(buses));
    expect(result.faults).toEqual([]);
    expect(result.restored).toBeGreaterThanOrEqual(LEVELS[town][buses ? 1 : 0]);
    expect(result.extraBuses).toBeLessThanOrEqual(buses + 0.5);
    expect(result.worstTileChange).toBeGreaterThanOrEqual(-0.06);
  });

  test('the replacement bus restores what it is known to', async () => {
    const { restored } = await score(town, '--method', 'replacement', '--extra-buses', '10');
    expect(Math.abs(restored - LEVELS[town][2])).toBeLessThanOrEqual(0.05);
  });

  test("the paper's method has no fault and takes no spare bus", async () => {
    const result = await score(town, '--method', 'paper');
    expect(result.faults).toEqual([]);
    expect(result.extraBuses).toBeLessThanOrEqual(0.5);
  });
});
