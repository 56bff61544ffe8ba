import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { lacksShared, projectRoot, shared } from '#testing/shared';

/** With no spare bus: the least share of the reach restored, and for a sudden outage of the delay avoided. */
const ANNOUNCED = { evry: 0.45, choisy: 0.42, rennes: 0.42, mannheim: 0.42 };
const SUDDEN = { rennes: [0.28, 0.33], strasbourg: [0.48, 0.55], 'st-louis': [0.3, 0.5] };
/** Each case takes half a minute or more, so the suite scores one of each kind unless asked for all. */
const casesOf = (levels, usual) => (process.env.STOPGAP_ALL_CITIES ? Object.keys(levels) : [usual]);

async function score(referee, town, ...flags) {
  const { stdout } = await promisify(execFile)(process.execPath, [shared('referee', referee), town, ...flags], {
    cwd: projectRoot,
  });
  const result = JSON.parse(stdout);
  expect(result.faults).toEqual([]);
  return result;
}

describe.skipIf(lacksShared())('scored from the outside', { timeout: 600_000 }, () => {
  test.each(casesOf(ANNOUNCED, 'choisy'))('a closure known in advance reaches its level in %s', async (town) => {
    const { restored, worstTileChange } = await score('score-plan.mjs', town, '--set', 'planning.search.objective=restored');
    expect(restored).toBeGreaterThanOrEqual(ANNOUNCED[town]);
    expect(worstTileChange).toBeGreaterThanOrEqual(-0.06);
  });

  test.each(casesOf(SUDDEN, 'st-louis'))('a sudden outage reaches its levels in %s, with buses that can run it', async (town) => {
    const result = await score('score-street.mjs', town);
    expect(result.restored).toBeGreaterThanOrEqual(SUDDEN[town][0]);
    expect(result.delayAvoided).toBeGreaterThanOrEqual(SUDDEN[town][1]);
    expect(result.busesTold).toBeLessThanOrEqual(30);
    expect(result.lateShare).toBeLessThanOrEqual(0.05);
    expect(result.worstTileChange).toBeGreaterThanOrEqual(-0.06);
    expect(result.harmed).toBeLessThanOrEqual(result.helped / 8);
  });

  test("at the paper's speed, ten replacement buses restore what they are known to", async () => {
    const flags = ['--method', 'replacement', '--extra-buses', '10', '--set', 'planning.bus.speedKmh=23.5'];
    expect((await score('score-plan.mjs', 'choisy', ...flags)).restored).toBeCloseTo(0.23, 1);
  });

  test("the paper's method has no fault", async () => {
    expect((await score('score-plan.mjs', 'choisy', '--method', 'paper')).restored).toBeGreaterThan(0);
  });
});
