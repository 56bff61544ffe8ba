import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '#files';
import type { Figures, Subject } from './subject.js';

const BENCH = 'dist/test/bench/engine/main.js';
const ROOT = fileURLToPath(new URL('../../../../', import.meta.url));

/** An earlier commit, built in a folder of its own with today's dependencies. */
export class Release {
  private readonly folder: string;

  /** `commit` may also be a checkout in which it is built already. */
  constructor(commit: string, parent: string) {
    const isBuilt = existsSync(join(commit, BENCH));
    this.folder = isBuilt ? resolve(commit) : join(parent, 'release');
    if (isBuilt) return;
    const archive = join(parent, 'release.tar');
    console.error(`Building ${commit}`);
    try {
      mkdirSync(this.folder);
      execFileSync('git', ['archive', '--output', archive, '--end-of-options', commit], { cwd: ROOT, stdio: 'inherit' });
      execFileSync('tar', ['-xf', archive, '-C', this.folder], { stdio: 'inherit' });
      symlinkSync(join(ROOT, 'node_modules'), join(this.folder, 'node_modules'), 'junction');
      execFileSync('npm', ['run', 'build', '--silent'], { cwd: this.folder, stdio: ['ignore', 2, 2] });
    } catch {
      throw new InputError(
        `Commit ${commit} could not be built. Name another with --release, or leave it out with --skip release.`,
      );
    }
  }

  /** Its own benchmark, with its own default settings, on the same network and outage. It is given no riders. */
  figuresOf({ name, settings: { inputs, planning }, outage, folder }: Subject): Figures {
    const { centre, radiusKm } = planning.area;
    const out = join(folder, 'release.json');
    const flags = {
      ...{
        gtfs: inputs.gtfs,
        osm: inputs.osm,
        opportunities: inputs.opportunities,
        'opportunities-column': inputs.opportunitiesColumns,
      },
      ...{
        ...outage,
        centre: centre && `${centre.lat},${centre.lon}`,
        'radius-km': radiusKm,
        'extra-buses': planning.limits.extraBuses,
      },
      ...{ set: planning.threads && `planning.threads=${planning.threads}`, out },
    };
    const given = Object.entries(flags).flatMap(([flag, values]) =>
      [values ?? []].flat().map((value) => `--${flag}=${String(value)}`),
    );
    console.error(`${name}: release`);
    try {
      execFileSync(process.execPath, [join(this.folder, BENCH), ...given, '--skip', 'engine'], {
        stdio: 'pipe',
      });
    } catch (error) {
      throw new InputError(`The release failed for ${name}. ${(error as Error).message}`);
    }
    const [{ figures }] = (JSON.parse(readFileSync(out, 'utf8')) as { columns: { figures: Figures }[] }).columns;
    return { releaseFirstPlan: figures.firstPlan, releaseFinalPlan: figures.finalPlan, releaseMegabytes: figures.peakMegabytes };
  }
}
