import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runCli, scratchDir } from '#testing/processes';
import { projectRoot } from '#testing/shared';
import { blocksOf, filled, table, textOf } from './markdown.js';

const METHODS = { search: 'Stopgap', pulled: 'Buses pulled onto a shuttle' };

/** Each row of the README's table, with how far a change to the search may move it before the table must be written again. */
const ROWS = [
  { label: 'Riders affected', of: ({ riders }) => riders.affected, within: 150 },
  { label: 'Riders’ delay avoided', of: ({ delayAvoided }) => 100 * delayAvoided, unit: '%', within: 3 },
  { label: 'Riders who arrive ten minutes or more sooner', of: ({ riders }) => riders.helped, within: 500 },
  { label: 'Riders who arrive ten minutes or more later', of: ({ riders }) => riders.harmed, within: 150 },
  { label: 'Buses told', of: ({ busesTold }) => busesTold, within: 2 },
  { label: 'Lost reach to jobs restored', of: ({ restored }) => 100 * restored, unit: '%', within: 3 },
  {
    label: 'Most reach that the plan takes from an area',
    of: ({ worstTileChange }) => -100 * worstTileChange,
    unit: '%',
    within: 2,
  },
];

const commands = textOf('README.md')
  .match(/^stopgap [^&\n]+/gm)
  .map((line) => line.trim().split(' ').slice(1));

async function run(name, word, cwd, ...more) {
  const args = commands.find((each) => each[0] === name && each.join(' ').includes(word));
  // On a busy machine the deadline would cut the search short.
  const env = name === 'town' ? {} : { STOPGAP_NETWORKS__TOWN__PLANNING__SEARCH__DEADLINE_SECONDS: '900' };
  const { code, stdout, stderr } = await runCli([...args, ...more], { cwd, env });
  expect(code, stderr).toBe(0);
  return stdout;
}

async function outcomeOf(method, town) {
  await run('plan', `--out ${method}`, town);
  const { outcome } = JSON.parse(await run('score', `${method}/`, town, '--json'));
  const { busesTold } = JSON.parse(readFileSync(join(town, method, 'plan.json'), 'utf8')).outcome;
  return { ...outcome, busesTold };
}

it('the README’s figures are what its commands give; WRITE_FIGURES=1 writes them again', { timeout: 900_000 }, async () => {
  const folder = scratchDir();
  await run('town', '--out town', folder);
  const outcomes = await Promise.all(Object.keys(METHODS).map((method) => outcomeOf(method, join(folder, 'town'))));

  if (process.env.WRITE_FIGURES) {
    const rows = ROWS.map(({ label, of, unit = '' }) => [
      label,
      ...outcomes.map((outcome) => `${Math.round(of(outcome)).toLocaleString('en')}${unit}`),
    ]);
    const town = table(['', ...Object.values(METHODS)], rows);
    writeFileSync(join(projectRoot, 'README.md'), await filled('README.md', { town }));
  }

  const lines = blocksOf('README.md').town.split('\n');
  for (const { label, of, within } of ROWS) {
    const cells = lines.find((line) => line.includes(label)).match(/-?\d[\d,]*/g);
    for (const [i, outcome] of outcomes.entries()) {
      const difference = Math.abs(Number(cells[i].replaceAll(',', '')) - of(outcome));
      expect.soft(difference, `${label} is now ${of(outcome)}, not ${cells[i]}`).toBeLessThanOrEqual(within);
    }
  }
});
