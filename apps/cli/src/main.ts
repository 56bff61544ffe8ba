#!/usr/bin/env node
import { createProgram } from './program.js';

/** A fault in the user's input needs no stack. It is told by name, because it may have crossed from a worker thread. */
function explain(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error.name === 'InputError' ? error.message : (error.stack ?? error.message);
}

// A reader such as `head` may close the pipe before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await createProgram().parseAsync();
} catch (error) {
  process.stderr.write(`${explain(error)}\n`, () => process.exit(1));
}
