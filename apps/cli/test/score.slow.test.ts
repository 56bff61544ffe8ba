import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { City } from '#stopgap';
import { runCli, scratchDir } from '#testing/processes';
import { near } from '#testing/timetable';
import { writeInputs } from '#testing/timetable-network';

const inputs = writeInputs('rail R every 5: A 0, B 4, C 8, D 12 \n bus 1 every 10: X 0, Y 6, Z 11', { Z: near('B', 900) });
const CLOSURE = { close: ['R'], at: '2026-09-15T07:00', until: '2026-09-15T09:00' };

function fileOf(name, content) {
  const path = join(scratchDir(), name);
  writeFileSync(path, content);
  return path;
}
const riders = fileOf('riders.csv', 'from,to,start,end,riders\nA,D,07:00,09:00,400\nC,B,07:00,09:00,100\n');

test('a plan’s own trip updates score as the plan does', async () => {
  const city = await City.open({ inputs: { ...inputs, riders }, planning: { threads: 1, method: 'replacement' } });
  const disruption = await city.disruption(CLOSURE);
  const plan = await city.plan(disruption, { extraBuses: 4 });
  const updates = (await city.files(disruption, plan)).files.get('town.trip-updates.pb');
  const { outcome, warnings } = await city.score(disruption, { tripUpdates: [fileOf('updates.pb', updates)] });
  city.close();
  expect(plan.outcome.delayAvoided).toBeGreaterThan(0.3);
  expect(outcome).toMatchObject({ riders: plan.outcome.riders, restored: expect.closeTo(plan.outcome.restored, 3) });
  expect(warnings).toEqual([]);
});

test('score holds a table of routes against a plan with as many spare buses', async () => {
  const routes = fileOf('shuttles.csv', 'route,stops,buses\nS,A > B > C > D,4\n');
  const flags = ['--gtfs', inputs.gtfs[0], '--riders', riders, '--close', 'R', '--at', CLOSURE.at, '--until', CLOSURE.until];
  const { code, stdout } = await runCli(['score', ...flags, '--routes', routes, '--compare', '--method', 'replacement']);
  expect(code).toBe(0);
  expect(stdout).toContain('Riders are the journeys of riders.csv');
  expect(stdout).toMatch(/^Riders affected +(4\d\d) +\1$/m);
  expect(stdout).toMatch(/^Delay avoided +[3-9]\d% +[3-9]\d%$/m);
  expect(stdout).toMatch(/^Spare buses +4 +4$/m);
});
