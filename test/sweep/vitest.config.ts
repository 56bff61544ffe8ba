import { defineConfig } from 'vitest/config';
import { everyTest as base } from '../../vitest.config.js';

const { RUNS = '100', PLANS = '3', SEED = String(Date.now() % 2 ** 31) } = process.env;

/** The same files as in `npm run test:all`, with many more closures and a new seed each time. A failure prints its seed. */
export default defineConfig({
  ...base,
  test: { ...base.test, include: ['test/sweep/*.test.ts'], env: { ...base.test.env, RUNS, PLANS, SEED }, testTimeout: 0 },
});
