/** Runs one stage on the subject in a file, and writes its figures over that file. */
import { readFileSync, writeFileSync } from 'node:fs';
import { InputError } from '#files';
import { engineFigures } from './engine-figures.js';
import { crowdFigures, loadingFigures } from './loading-figures.js';
import { crowdPlanningFigures, planningFigures } from './planning-figures.js';
import { load, timed, type Figures, type Stage, type Subject } from './subject.js';

const stages: Record<Stage, (subject: Subject) => Promise<Figures>> = {
  load: async (subject) => ({ firstLoad: (await timed(() => load(subject)))[0] }),
  planning: planningFigures,
  loading: loadingFigures,
  crowd: crowdFigures,
  crowdPlanning: crowdPlanningFigures,
  engine: engineFigures,
};

const [stage, file] = process.argv.slice(2);
try {
  const figures = await stages[stage as Stage](JSON.parse(readFileSync(file, 'utf8')) as Subject);
  writeFileSync(file, JSON.stringify(figures));
} catch (error) {
  console.error(error instanceof InputError ? error.message : error);
  process.exitCode = 1;
}
