import { InvalidArgumentError, Option, type Command } from 'commander';
import type { DemoOptions } from '../demo/run.js';

function numberFrom(least: number, most: number, { isWhole = true } = {}): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (value >= least && value <= most && (!isWhole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${isWhole ? 'whole ' : ''}number from ${least} to ${most}.`);
  };
}

export function register(program: Command): void {
  program
    .command('demo')
    .description('Run everything on a generated town, with a rail outage to watch')
    .option('--extra-buses <n>', 'spare buses that the plan may use', numberFrom(0, 1000), 0)
    .addOption(
      new Option('--approval <mode>', 'whether each plan waits for an operator')
        .choices(['automatic', 'manual'])
        .default('automatic'),
    )
    .option('--no-outage', 'start with every train running, and declare an outage in the console')
    .option('--stray-bus', 'let one bus of the first plan fail to turn up')
    .option('--exit', 'stop once the plan is out')
    .option('--feed-port <port>', 'the port of the feeds; 0 for any (default: 8080 if it is free)', numberFrom(0, 65535))
    .option('--console-port <port>', 'the port of the console; 0 for any (default: 8081 if it is free)', numberFrom(0, 65535))
    .option('--scale <n>', 'the size of the town', numberFrom(0.3, 10, { isWhole: false }), 1)
    .option('--seed <n>', 'which town', numberFrom(0, 2 ** 31), 1)
    .action(async (options: DemoOptions) => (await import('../demo/run.js')).runDemo(options));
}
