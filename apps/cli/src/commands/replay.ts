import type { Command } from 'commander';
import { addInputFlags } from '../flags.js';
import type { ReplayFlags } from '../replay/run.js';

export function register(program: Command): void {
  const command = program
    .command('replay')
    .description('Play captured alert feeds through the services on a simulated clock, and print what happened when')
    .argument('<folder>', 'a folder with one GTFS-Realtime feed in each file');
  addInputFlags(command)
    .option('--profile <name>', 'how the agency writes its alerts: spec (the default), mbta, nyct or your own')
    .option(
      '--until <time>',
      'when to stop, in the agency’s time zone (default: when all is over, or a day after the last capture)',
    )
    .option('--no-plans', 'follow the outages and the trains only, which is much faster')
    .option('--out <dir>', 'also write the trip updates there, each time that they are reported')
    .option('--json', 'print one JSON object a line')
    .addHelpText('after', '\nExample:\n  stopgap replay captures/ --gtfs gtfs.zip --set planning.limits.extraBuses=5')
    .action(async (folder: string, flags: ReplayFlags) => (await import('../replay/run.js')).replay(folder, flags));
}
