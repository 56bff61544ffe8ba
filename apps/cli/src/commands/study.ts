import { join } from 'node:path';
import type { Command } from 'commander';
import { addPlanningFlags, type Flags } from '../flags.js';

const EXAMPLES = `
With no --alerts or --close, it ranks the rail lines by what their loss would cost.
--method and --extra-buses choose the plan that the report leads with; every method is always tried.

Examples:
  stopgap study --gtfs city.zip --at 2026-12-15T07:00 --out ranking
  stopgap study --gtfs city.zip --close A --at 2026-12-15T07:00 --opportunities jobs.csv --residents people.csv --out study`;

export function register(program: Command): void {
  addPlanningFlags(program.command('study').description('Compare the methods on a closure, or rank the rail lines'))
    .addHelpText('after', EXAMPLES)
    .action(study);
}

async function study(flags: Flags & { out: string }): Promise<void> {
  const [{ withCity }, { makeFolder, print, writeFiles }] = await Promise.all([
    import('../with-city.js'),
    import('../output.js'),
  ]);
  await withCity(flags, async (city) => {
    const disruption = (flags.alerts ?? flags.close) === undefined ? undefined : await city.disruption(flags);
    await makeFolder(flags.out);
    const { html, numbers, summary } = disruption ? await city.compare(disruption) : city.rank(flags);
    const files = { 'report.html': html, 'study.json': `${JSON.stringify(numbers)}\n` };
    await writeFiles(flags.out, new Map(Object.entries(files)));
    const notes = numbers.warnings.map((warning) => `Note: ${warning}`);
    print([...summary, '', ...notes, `Wrote ${join(flags.out, 'report.html')}, and its numbers as study.json.`]);
  });
}
