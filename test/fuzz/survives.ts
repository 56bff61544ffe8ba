import { Worker } from 'node:worker_threads';
import fc from 'fast-check';
import { expect } from 'vitest';
import { InputError } from '#files';

const HANG_SECONDS = 30;

/** An endless loop starves every timer of its own thread, so the alarm lives on another. */
const WATCHDOG = `
  const { parentPort, workerData } = require('node:worker_threads');
  let alarm;
  parentPort.on('message', (run) => {
    clearTimeout(alarm);
    alarm = setTimeout(() => {
      require('node:fs').writeSync(2, 'A parser hung in run ' + run + ' of ' + workerData + '\\n');
      process.kill(process.pid, 'SIGKILL');
    }, ${HANG_SECONDS * 1000});
  });`;

/** What a wrapped fault of the program's own reads like. */
const UNCLEAR = /Cannot read properties|is not a function|is not iterable|Maximum call stack|\[object Object\]/;

type Refusal = new (...args: never[]) => Error;

/** Checks that `read` ends soon, for every input, with a result or with a refusal that has something to say. */
export async function survives<T>(inputs: fc.Arbitrary<T>, read: (input: T) => unknown, refusal: Refusal = InputError) {
  const workerData = `"${expect.getState().currentTestName}" with SEED=${fc.readConfigureGlobal().seed}`;
  const watchdog = new Worker(WATCHDOG, { eval: true, workerData, execArgv: [] });
  let [runs, accepted] = [0, 0];
  try {
    await fc.assert(
      fc.asyncProperty(inputs, async (input) => {
        watchdog.postMessage(++runs);
        try {
          await read(input);
          accepted++;
        } catch (error) {
          if (!(error instanceof refusal) || error.message === '' || UNCLEAR.test(error.message)) throw error;
        }
      }),
      { numRuns: Math.max(100, fc.readConfigureGlobal().numRuns ?? 0), includeErrorInReport: true },
    );
  } finally {
    await watchdog.terminate();
  }
  expect(accepted, 'a fuzzer whose every input is refused tests the first check alone').toBeGreaterThan(0);
}
