import type { Command } from 'commander';
import { addPlanningFlags, type Flags } from '../flags.js';

interface PlanFlags extends Flags {
  out: string;
  patchGtfs?: boolean;
}

const EXAMPLES = `
Examples:
  stopgap plan --gtfs city.zip --alerts alerts.pb --out plan
  stopgap plan --gtfs city.zip --close "A:North..Centre" --at 2026-12-15T06:00 --until 2026-12-15T14:00 --extra-buses 5 --out plan`;

export function register(program: Command): void {
  addPlanningFlags(program.command('plan').description('Plan the buses for a rail outage, and write the GTFS-Realtime feeds'))
    .option('--patch-gtfs', 'also write a patched static GTFS (default: for a long closure or frequency-based trips)')
    .option('--no-patch-gtfs', 'never write it')
    .addHelpText('after', EXAMPLES)
    .action(async (flags: PlanFlags, command: Command) => {
      if (!flags.alerts && !flags.close) command.error('Say what is closed, with --alerts FILE or --close ROUTE[:FROM..TO].');
      await plan(flags);
    });
}

/** Each feed has its trip updates. A patched GTFS that was not written with them holds an earlier plan. */
function unwrittenPatches(written: readonly string[]): string[] {
  return written
    .map((name) => name.replace(/\.trip-updates\.pb$/, '.patched-gtfs.zip'))
    .filter((name) => !written.includes(name));
}

async function plan(flags: PlanFlags): Promise<void> {
  const [{ withCity }, { makeFolder, print, removeFiles, writeFiles }, { planSummary }] = await Promise.all([
    import('../with-city.js'),
    import('../output.js'),
    import('../plan-summary.js'),
  ]);
  await withCity(flags, async (city) => {
    const disruption = await city.disruption(flags);
    await makeFolder(flags.out);
    const plan = await city.plan(disruption);
    const { files, warnings } = await city.files(disruption, plan, { patchGtfs: flags.patchGtfs });
    await writeFiles(flags.out, files);
    await removeFiles(flags.out, unwrittenPatches([...files.keys()]));
    print(planSummary(disruption, plan, warnings, flags.out, [...files.keys()]));
  });
}
