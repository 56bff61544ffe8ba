import { createRequire } from 'node:module';
import { Command } from 'commander';
import * as check from './commands/check.js';
import * as demo from './commands/demo.js';
import * as detect from './commands/detect.js';
import * as plan from './commands/plan.js';
import * as replay from './commands/replay.js';
import * as score from './commands/score.js';
import * as serve from './commands/serve.js';
import * as study from './commands/study.js';
import * as town from './commands/town.js';

/** In the order of `--help`, which is the order in which a newcomer needs them. */
const COMMANDS = [demo, town, check, plan, score, study, detect, replay, serve];

export function createProgram(): Command {
  const { version, description } = createRequire(import.meta.url)('stopgap/package.json') as Record<string, string>;
  const program = new Command('stopgap')
    .description(description)
    .version(version)
    .showHelpAfterError('Add --help to see the options.');
  for (const command of COMMANDS) command.register(program);
  return program;
}
