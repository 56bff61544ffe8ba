import type { Command } from 'commander';
import { addInputFlags, type Flags } from '../flags.js';
import { startProgress } from '../progress.js';

interface CheckFlags extends Flags {
  json?: boolean;
}

const EXAMPLES = `
Examples:
  stopgap check --gtfs city.zip --opportunities jobs.csv --osm city.osm.pbf
  stopgap check --config stopgap.yaml --json`;

export function register(program: Command): void {
  addInputFlags(
    program
      .command('check')
      .description("Report what a network's files hold and the riders on each line, and list the rail lines to use with --close"),
  )
    .option('--json', 'print the report as JSON')
    .addHelpText('after', EXAMPLES)
    .action(check);
}

async function check(flags: CheckFlags): Promise<void> {
  const onProgress = startProgress();
  const [{ loadNetwork }, { systemClock }, { checkReport }, { describeCheck }, { loadOptionsOf, networkSettingsOf }, { print }] =
    await Promise.all([
      import('#inputs'),
      import('#time'),
      import('../check-report.js'),
      import('../check-text.js'),
      import('../flag-settings.js'),
      import('../output.js'),
    ]);
  const settings = await networkSettingsOf(flags);
  const options = loadOptionsOf(flags, onProgress);
  const report = await checkReport(
    await loadNetwork(settings.id, settings.inputs, options),
    settings,
    systemClock.now(),
    options.cacheDir,
  );
  print(flags.json ? JSON.stringify(report, null, 2).split('\n') : describeCheck(report));
}
