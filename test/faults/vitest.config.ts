import { defineConfig } from 'vitest/config';
import { everyTest as base } from '../../vitest.config.js';

/** The fault tests of the slow tier with many more faults, and the test on three brokers. SEED picks them. */
export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: ['test/faults/*.test.ts'],
    env: { ...base.test.env, FAULTS: process.env.FAULTS ?? '54', STOPGAP_REQUIRE_TOOLS: '1' },
    reporters: ['verbose'],
  },
});
