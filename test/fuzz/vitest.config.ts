import { defineConfig } from 'vitest/config';
import { everyTest as base } from '../../vitest.config.js';

/** The same files as in `npm run test:all`, with many more runs and a new seed each time. A failure prints its seed. */
export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: ['test/fuzz/*.test.ts'],
    env: { ...base.test.env, RUNS: process.env.RUNS ?? '5000', SEED: process.env.SEED ?? String(Date.now() % 2 ** 31) },
    testTimeout: 0,
  },
});
