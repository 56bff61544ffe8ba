import fc from 'fast-check';
import { afterAll } from 'vitest';
import { afterEachFile } from './clean-up.js';

fc.configureGlobal({ seed: Number(process.env.SEED ?? 42), numRuns: Number(process.env.RUNS ?? (process.env.CI ? 50 : 20)) });

afterAll(async () => {
  for (const cleanUp of afterEachFile.toReversed()) await cleanUp();
});
