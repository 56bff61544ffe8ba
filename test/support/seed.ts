import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.SEED ?? 42), numRuns: Number(process.env.RUNS ?? 50) });
