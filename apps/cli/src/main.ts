#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';

interface CommandModule {
  register(program: Command): void;
}

/** In the order of `--help`, which is the order in which a newcomer needs them. */
const COMMANDS = ['demo', 'check', 'plan', 'score', 'study', 'detect', 'replay', 'serve'];

async function createProgram(): Promise<Command> {
  const { version, description } = createRequire(import.meta.url)('stopgap/package.json') as Record<string, string>;
  const program = new Command('stopgap')
    .description(description)
    .version(version)
    .showHelpAfterError('Add --help to see the options.');
  for (const name of COMMANDS) {
    const command = (await import(`./commands/${name}.js`)) as CommandModule;
    command.register(program);
  }
  return program;
}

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
  await (await createProgram()).parseAsync();
} catch (error) {
  process.stderr.write(`${explain(error)}\n`, () => process.exit(1));
}
