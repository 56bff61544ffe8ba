import { expect } from 'vitest';
import type { Outcome, Plan } from '#events';
import { expectText, openPage } from './browser.js';
import { makeTown, NOW, order, startConsole } from './harness.js';

export const town = await makeTown();
const made = await town.makePlan();
export const PATIENCE = { timeout: 60_000 };

export function outcome(delayAvoided: number, affected = 1000): Outcome {
  const riders = {
    affected,
    delayHoursWithNoPlan: 500,
    delayHours: 500 * (1 - delayAvoided),
    helped: 640,
    harmed: 12,
    leftBehind: 0,
  };
  return { ...made.outcome, delayAvoided, riders };
}

export const plan: Plan = {
  ...made,
  method: 'search',
  outcome: outcome(0.86),
  baselines: { nothing: outcome(0), pulled: outcome(0.4), paper: outcome(0.2) },
};
export const calls = [
  order('7', { vehicle: '4711', sayBy: NOW - 120 }),
  order('8', { kind: 'stand-down', sayBy: NOW + 120 }),
  order('spare-1', { line: undefined }),
];

/** The page, with a plan in force and three calls to make. */
export async function startWithBoard(options: Parameters<typeof openPage>[1] = {}, environment = {}, fragment = '') {
  // The files of `town` last only as long as the first test file that uses it.
  const app = await startConsole(await makeTown(), {}, environment);
  await app.reportHealthy();
  await app.setOutages(town.outage);
  await app.setPlan(plan);
  await app.setOrders(plan, ...calls);
  const page = await openPage(app.url + fragment, { webGl: false, ...options });
  await expectText(page, '#board-headline', '3 drivers to tell, 1 overdue');
  const expectActions = (...actions: object[]) =>
    expect.poll(async () => (await app.commands()).map(({ action }) => action), PATIENCE).toEqual(actions);
  return { app, page, expectActions };
}
