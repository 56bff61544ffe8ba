/** `npm run bench`: prints the tables of docs/reference/benchmarks.md as Markdown. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '#files';
import { readOptions, subjectsOf, type BenchOptions } from './options.js';
import { Release } from './release.js';
import { STAGES, type Figures, type Stage, type Subject } from './subject.js';
import { tables } from './tables.js';

/** Each stage has a process of its own, so that none finds code warmed or memory taken by another. */
function runStage(stage: Stage, subject: Subject): Figures {
  const file = join(subject.folder, 'stage.json');
  writeFileSync(file, JSON.stringify(subject));
  console.error(`${subject.name}: ${stage}`);
  try {
    execFileSync(process.execPath, [fileURLToPath(new URL('stage.js', import.meta.url)), stage, file], { stdio: 'inherit' });
  } catch {
    throw new InputError(`The ${stage} stage failed for ${subject.name}.`);
  }
  return JSON.parse(readFileSync(file, 'utf8')) as Figures;
}

async function bench(options: BenchOptions, folder: string): Promise<void> {
  const machine = `${availableParallelism()} cores (${cpus()[0]?.model.trim()}), Node ${process.versions.node}`;
  const load = loadavg()[0].toFixed(1);
  const stages = STAGES.filter((stage) => !options.skip?.includes(stage));
  const subjects = await subjectsOf(options, folder);
  const release =
    stages.includes('planning') && !options.skip?.includes('release') ? new Release(options.release, folder) : undefined;
  const columns = subjects.map((subject) => {
    const withPeers = { ...subject, hasPeers: !options.skip?.includes('peers') };
    const figuresOf = (stage: Stage): Figures => ({
      ...runStage(stage, withPeers),
      ...(stage === 'planning' && release?.figuresOf(subject)),
    });
    const figures = stages.reduce<Figures>((all, stage) => ({ ...all, ...figuresOf(stage) }), {});
    return { name: subject.name, figures };
  });
  console.log(`${machine}, load average ${load} at the start.\n\n${tables(columns)}`);
  if (options.out) writeFileSync(options.out, `${JSON.stringify({ version: 1, machine, columns }, null, 1)}\n`);
}

const options = readOptions(process.argv);
const folder = mkdtempSync(join(tmpdir(), 'stopgap-bench-'));
try {
  await bench(options, folder);
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
