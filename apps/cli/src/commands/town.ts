import type { Command } from 'commander';

export function register(program: Command): void {
  program
    .command('town')
    .description('Write the files of the generated town, to try the other commands on')
    .requiredOption('--out <dir>', 'the folder to write to')
    .action(async ({ out }: { out: string }) => (await import('../town-folder.js')).writeTownFolder(out));
}
