import { resolve } from 'node:path';
import { median, megabytes, type Figure } from './figures.js';
import { start } from './processes.js';
import type { Bench } from './rig.js';

/** Bytes at the end of each simulated day, and counts of what happened. */
export interface SoakResult {
  readonly heap: number[];
  readonly resident: number[];
  readonly log: number[];
  readonly outagesEnded: number;
  readonly plans: number;
  readonly failures: number;
}

/** The most that the last days may lie above the middle ones. */
const FLAT = 1.1;

/** Compares medians of five days, after the first third has warmed up the code and filled what is bounded. */
function trendOf(name: string, bytes: readonly number[]): Figure {
  const from = Math.floor(bytes.length / 3);
  const span = Math.max(1, Math.round(bytes.length / 6));
  const [early, late] = [bytes.slice(from, from + span), bytes.slice(-span)].map(median);
  const days = (first: number): string => `days ${first + 1} to ${first + span}`;
  const value = `${megabytes(early)} on ${days(from)}, ${megabytes(late)} on ${days(bytes.length - span)}`;
  return { name, value, isMet: late <= early * FLAT };
}

/** Runs in a fresh process, whose memory is the services' alone. */
export async function measureSoak(bench: Bench): Promise<Figure[]> {
  const child = start(process.execPath, ['--expose-gc', resolve(import.meta.dirname, 'soak-process.js'), JSON.stringify(bench)]);
  for (let day = 1; day <= bench.days; day++) console.error((await child.waitFor(new RegExp(`Day ${day} is over`), 300))[0]);
  const [, json] = await child.waitFor(/^Result (.*)\n/m, 60);
  await child.stop();
  const { heap, resident, log, outagesEnded, plans, failures } = JSON.parse(json) as SoakResult;
  return [
    {
      name: `${bench.days} simulated days`,
      value: `${outagesEnded} outages opened and ended, ${plans} plans, ${failures} errors`,
      isMet: outagesEnded >= bench.days && plans >= outagesEnded && failures === 0,
    },
    trendOf('Main heap and buffers', heap),
    trendOf('Resident memory, planning threads included', resident),
    ...(bench.broker ? [] : [trendOf('Embedded log, with 1 MB a topic', log)]),
  ];
}
