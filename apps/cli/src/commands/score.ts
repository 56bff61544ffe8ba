import type { Command } from 'commander';
import { addOutageFlags, repeated, type Flags } from '../flags.js';

interface ScoreFlags extends Flags {
  tripUpdates?: string[];
  routes?: string[];
  compare?: boolean;
  json?: boolean;
}

const EXAMPLES = `
A table of routes has a row for each, which runs both ways:
  route,stops,headway_minutes,buses
  Stopping,North > Market > Centre,5,
  Express,North > Centre,,4

Examples:
  stopgap score --gtfs city.zip --close "A:North..Centre" --at 2026-12-15T07:00 --routes shuttles.csv --compare
  stopgap score --gtfs city.zip --alerts alerts.pb --trip-updates theirs.pb --json`;

export function register(program: Command): void {
  addOutageFlags(program.command('score').description('Give a plan’s figures for your own routes or trip updates'))
    .optionsGroup('What to score:')
    .option('--routes <source>', 'bus routes to add, as a table or a GTFS feed; repeats', repeated)
    .option('--trip-updates <source>', 'a GTFS-Realtime trip-updates file or URL; repeat for each feed', repeated)
    .optionsGroup('Output:')
    .option('--compare', 'also score Stopgap’s plan, by default with as many spare buses as the tables of routes need')
    .option('--json', 'print the figures as JSON')
    .addHelpText('after', EXAMPLES)
    .action(async (flags: ScoreFlags, command: Command) => {
      if (!flags.alerts && !flags.close) command.error('Say what is closed, with --alerts FILE or --close ROUTE[:FROM..TO].');
      if (!flags.routes && !flags.tripUpdates) command.error('Say what to score, with --routes FILE or --trip-updates FILE.');
      await score(flags);
    });
}

async function score(flags: ScoreFlags): Promise<void> {
  const [{ withCity }, { print }, { scoreSummary }] = await Promise.all([
    import('../with-city.js'),
    import('../output.js'),
    import('../score-summary.js'),
  ]);
  await withCity(flags, async (city) => {
    const disruption = await city.disruption(flags);
    const score = await city.score(disruption, flags);
    const extraBuses = flags.extraBuses ?? (score.outcome.extraBuses || undefined);
    const plan = flags.compare ? (await city.plan(disruption, { extraBuses })).outcome : undefined;
    const warnings = [...disruption.warnings, ...score.warnings];
    print(
      flags.json
        ? JSON.stringify({ ...score, warnings, plan }, null, 2).split('\n')
        : scoreSummary(disruption, { ...score, warnings }, plan),
    );
  });
}
