/** Prints how the paper's claims fare, as Markdown tables. Each argument is the output folder of `stopgap study`, named for its town. */
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Comparison } from '#study';

type Trial = Comparison['trials'][number];
type Finding = Comparison['claims'][number]['paper'];

const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;
const verdict = ({ holds, evidence }: Finding): string => `${holds ? 'Holds.' : '**Does not hold.**'} ${evidence}`;

function table(head: string[], rows: string[][]): string {
  return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function measuresTable({ trials }: Comparison): string {
  const row = (method: Trial['method']): string[] => {
    const own = trials.filter((trial) => trial.method === method);
    const at = (fleets: number[], show: (trial: Trial) => string): string =>
      own.flatMap((trial) => (fleets.includes(trial.extraBuses) ? show(trial) : [])).join(' / ');
    return [
      `\`${method}\``,
      at([0, 10, 30], ({ outcome }) => percent(outcome.restored)),
      at([0, 10, 30], ({ outcome }) => percent(outcome.restoredHardestHit)),
      at([0, 10, 30], ({ outcome }) => String(Math.round(outcome.extraKmPerHour))),
      Math.max(...own.map(({ seconds }) => seconds)).toFixed(1),
    ];
  };
  const head = [
    'With 0 / 10 / 30 extra buses',
    'Loss restored',
    'In the worst-hit tenth',
    'Added bus-km an hour',
    'Seconds, at most',
  ];
  return table(head, [row('replacement'), row('paper'), row('search')]);
}

for (const folder of process.argv.slice(2)) {
  const study = JSON.parse(readFileSync(join(folder, 'study.json'), 'utf8')) as Comparison;
  const claims = study.claims.map(({ statement, paper, search }) => [statement, verdict(paper), verdict(search)]);
  const blocks = [
    `### ${basename(folder)}`,
    `${study.closures.join('; ')} closed, ${study.tiles.length} tiles. Doing nothing leaves ${percent(study.loss.shareOfNormal)} of normal accessibility.`,
    measuresTable(study),
    table(['Claim', '`paper`', '`search`'], claims),
  ];
  console.log(`${blocks.join('\n\n')}\n`);
}
