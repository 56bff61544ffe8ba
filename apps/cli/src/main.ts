#!/usr/bin/env node
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Command } from 'commander';

interface CommandModule {
  register(program: Command): void;
}

/** The order of `--help`, which is the order in which a newcomer needs them. */
const HELP_ORDER = ['demo', 'check', 'plan', 'study', 'detect', 'replay', 'serve'];

function commandNames(): string[] {
  const names = readdirSync(new URL('commands', import.meta.url))
    .filter((file) => file.endsWith('.js'))
    .map((file) => file.slice(0, -'.js'.length));
  return HELP_ORDER.filter((name) => names.includes(name));
}

async function createProgram(): Promise<Command> {
  const { version, description } = createRequire(import.meta.url)('stopgap/package.json') as Record<string, string>;
  const program = new Command('stopgap')
    .description(description)
    .version(version)
    .showHelpAfterError('Add --help to see the options.');
  for (const name of commandNames()) {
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
