import { expect, test } from 'vitest';
import { planOf } from '../../../libs/publishing/test/support.js';
import { planSummary } from '../src/plan-summary.js';

test.each([
  [0.046, '4.6%'],
  [0.0996, '10%'],
  [0.456, '46%'],
])('a share of %d is shown as the plan’s own sentences show it', (restored, text) => {
  const plan = planOf({});
  const disruption = { outages: [], window: plan.window, knownAt: plan.madeAt, warnings: [] };
  const lines = planSummary(disruption, { ...plan, outcome: { ...plan.outcome, restored } }, [], 'out', []);
  expect(lines).toContain(`Restored   ${text} by search`);
});
