import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratchDir, TestProcess } from '#testing/processes';
import { projectRoot } from '#testing/shared';
import { near, writeFeed } from '#testing/timetable';
import { filesIn, zipOf } from '#testing/timetable-archives';

const { scripts: _scripts, ...manifest } = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));
const consumer = scratchDir();
const installed = join(consumer, 'node_modules', 'stopgap');
let packed: string[];

/** Packs a copy without its scripts, because `prepare` would rebuild dist under the other tests. */
function pack() {
  const copy = scratchDir();
  for (const name of readdirSync(projectRoot).filter((name) => !['node_modules', '.git', '.cache'].includes(name))) {
    cpSync(join(projectRoot, name), join(copy, name), { recursive: true });
  }
  writeFileSync(join(copy, 'package.json'), JSON.stringify(manifest));
  const [{ filename, files }] = JSON.parse(execFileSync('npm', ['pack', '--json'], { cwd: copy, encoding: 'utf8' }));
  return { tarball: join(copy, filename), paths: files.map(({ path }) => path) };
}

/** As an install does, but offline: the dependencies are links, and the consumer has Node's types of its own. */
function install(tarball: string) {
  mkdirSync(installed, { recursive: true });
  execFileSync('tar', ['-xzf', tarball, '-C', installed, '--strip-components=1']);
  for (const name of [...Object.keys(manifest.dependencies), '@types/node']) {
    const link = join(consumer, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(projectRoot, 'node_modules', name), link, 'junction');
  }
}

const start = (...args: string[]) => new TestProcess(process.execPath, args, { cwd: consumer });

async function outputOf(...args: string[]) {
  const child = start(...args);
  expect(await child.exited, child.stdout + child.stderr).toBe(0);
  return child.stdout;
}

beforeAll(async () => {
  const { tarball, paths } = pack();
  packed = paths;
  install(tarball);
  const feed = writeFeed('rail R every 5: A 0, B 4, C 8, D 12\nbus 1 every 10: X 0, Y 6, Z 11', { Z: near('B', 900) });
  writeFileSync(join(consumer, 'city.zip'), await zipOf(filesIn(feed)));
});

describe('the package', () => {
  const stopgap = join(installed, manifest.bin.stopgap);

  it('holds the build, the manual and the licence, and nothing else', () => {
    const entries = Object.values(manifest.exports['.']).map((path) => path.slice('./'.length));
    expect(packed).toEqual(expect.arrayContaining([manifest.bin.stopgap, ...entries, 'LICENSE', 'docs/reference/library.md']));
    expect(packed.filter((path) => !/^(dist\/(apps|libs)\/|docs\/|package\.json$|README\.md$|LICENSE$)/.test(path))).toEqual([]);
    expect(packed.filter((path) => /\/test\/|tsbuildinfo/.test(path))).toEqual([]);
  });

  it('runs the demo outside the checkout, with the console’s page', async () => {
    const demo = start(stopgap, ...'demo --scale 0.3 --feed-port 0 --console-port 0'.split(' '));
    const [, url] = await demo.waitFor(/Console\s+(http:\/\/127\.0\.0\.1:\d+\/)/);
    const [, script] = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(url)).text());
    expect((await fetch(new URL(script, url))).status).toBe(200);
    await demo.stop();
  });

  it('plans outside the checkout', async () => {
    await outputOf(stopgap, ...'plan --gtfs city.zip --close R --at 2026-12-15T07:00 --method paper --out plan'.split(' '));
    expect(existsSync(join(consumer, 'plan', 'city.trip-updates.pb'))).toBe(true);
  });

  it('compiles and runs the example of the manual, under strict types', async () => {
    const [, example] = /```ts\n(.*?)```/s.exec(readFileSync(join(installed, 'docs', 'reference', 'library.md'), 'utf8'));
    const misuse = `// @ts-expect-error The types must be real ones.\nexport const misuse = () => City.open({ inputs: { gtfs: 1 } });\n`;
    writeFileSync(join(consumer, 'example.mts'), example + misuse);
    const tsc = join(projectRoot, 'node_modules', 'typescript', 'bin', 'tsc');
    await outputOf(tsc, '--strict', '--module', 'nodenext', '--target', 'es2023', 'example.mts');
    expect(await outputOf('example.mjs')).toMatch(/^Line R: [1-9]\d*% of the loss restored\n[1-9]\d+ bytes of trip updates\n$/);
  });
});
