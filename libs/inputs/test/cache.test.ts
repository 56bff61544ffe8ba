import { appendFileSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { defaultCacheDir, loadNetwork, loadNetworkTimetable } from '#inputs';
import type { InputSettings } from '#settings';
import { scratchDir } from '#testing/processes';
import { writeInputs } from '#testing/timetable-network';
import { generateTown, writeTown } from '#town';
import { DiskCache } from '../src/cache.js';
import { Preparer } from '../src/preparer.js';

const smallInputs = () => writeInputs('rail R every 60: A 0, B 4', {}, { jobs: { A: 3 } });

/** The network as plain data, and how many of its inputs had to be read. */
async function load(inputs: InputSettings, cacheDir?: string) {
  const steps: string[] = [];
  const { timetable, roads, ...rest } = await loadNetwork('town', inputs, { cacheDir, onProgress: (step) => steps.push(step) });
  const { feeds, stops, routes, trips } = timetable;
  const data = { ...rest, feeds, stops, routes, trips: trips.slice(0, 200), road: roads.path(stops[0], stops.at(-1)!) };
  return { data, steps, reads: steps.filter((step) => step.startsWith('Reading')).length };
}

test('a second start reads no input again and gives the same network', async () => {
  const [{ inputs }, cacheDir] = [await writeTown(generateTown({ scale: 0.3 }), scratchDir()), scratchDir()];
  const [first, second] = [await load(inputs, cacheDir), await load(inputs, cacheDir)];
  expect(first.reads).toBeGreaterThan(2);
  expect(second.reads).toBe(0);
  expect(second.data).toEqual(first.data);
});

test('the timetable alone shares its entry, and a changed file or column is read again', async () => {
  const [inputs, cacheDir] = [smallInputs(), scratchDir()];
  await loadNetworkTimetable(inputs, { cacheDir });
  expect((await load(inputs, cacheDir)).reads).toBe(1);
  expect((await load({ ...inputs, opportunitiesColumns: [] }, cacheDir)).reads).toBe(1);
  appendFileSync(join(inputs.gtfs[0], 'stops.txt'), 'N,New,47.1,2,0,\n');
  expect((await load(inputs, cacheDir)).data.stops.at(-1)?.id).toBe('N');
});

test('another format version misses', async () => {
  const cacheDir = scratchDir();
  const prepare = (version: string, value: string) =>
    new Preparer({ cacheDir }, async () => version).prepare({
      label: 'a',
      settings: 1,
      content: () => [],
      read: async () => value,
    });
  expect([await prepare('1', 'old'), await prepare('1', 'new'), await prepare('2', 'new')]).toEqual(['old', 'old', 'new']);
});

test('a file that changes while it is read is not stored', async () => {
  const cacheDir = scratchDir();
  let content = 'before';
  await new Preparer({ cacheDir }).prepare({
    label: 'a',
    settings: 1,
    content: () => [Buffer.from(content)],
    read: async () => (content = 'after'),
  });
  expect(readdirSync(cacheDir)).toEqual([]);
});

test.each<[string, (entry: Buffer) => Uint8Array]>([
  ['emptied', () => Buffer.alloc(0)],
  ['cut short', (entry) => entry.subarray(0, entry.length / 2)],
  ['changed in one bit', (entry) => entry.map((byte, i) => (i === entry.length >> 1 ? byte ^ 1 : byte))],
])('an entry that was %s is made again', async (_, damage) => {
  const [inputs, cacheDir] = [smallInputs(), scratchDir()];
  const first = await load(inputs, cacheDir);
  for (const name of readdirSync(cacheDir)) writeFileSync(join(cacheDir, name), damage(readFileSync(join(cacheDir, name))));
  expect(await load(inputs, cacheDir)).toEqual(first);
  expect((await load(inputs, cacheDir)).reads).toBe(0);
});

test('starts at the same time agree, and leave no draft behind', async () => {
  const [inputs, cacheDir] = [smallInputs(), scratchDir()];
  const loads = await Promise.all(Array.from({ length: 6 }, () => load(inputs, cacheDir)));
  for (const { data } of loads) expect(data).toEqual(loads[0].data);
  expect(readdirSync(cacheDir)).toHaveLength(2);
});

test('a cache that cannot be written is reported and does not stop the start', async () => {
  const inputs = smallInputs();
  const { data, steps } = await load(inputs, inputs.opportunities);
  expect(data.trips.length).toBeGreaterThan(0);
  expect(steps).toContainEqual(expect.stringContaining('Going on without the cache'));
});

test('pruning takes the old, the least recently used and abandoned drafts, and no file of the user', async () => {
  const folder = scratchDir();
  const cache = new DiskCache(folder, { totalBytes: 3500, unusedSeconds: 86_400 });
  const age = (name: string, hours: number) => utimesSync(join(folder, name), 0, Date.now() / 1000 - hours * 3600);
  const store = async (digit: string, hours: number) => {
    await cache.store(digit.repeat(64), 'x'.repeat(1000));
    age(`${digit.repeat(64)}.stopgap`, hours);
  };
  for (const name of ['notes.txt', `${'f'.repeat(64)}.stopgap.${'0'.repeat(36)}`]) {
    writeFileSync(join(folder, name), '');
    age(name, 100);
  }
  for (const [digit, hours] of [
    ['0', 30],
    ['1', 3],
    ['2', 2],
    ['3', 1],
  ] as const)
    await store(digit, hours);
  await cache.find('1'.repeat(64));
  await store('4', 0);
  expect(
    readdirSync(folder)
      .map((name) => name[0])
      .sort(),
  ).toEqual(['1', '3', '4', 'n']);
});

test('the cache folder follows STOPGAP_CACHE_DIR, then XDG_CACHE_HOME', () => {
  expect(defaultCacheDir({ STOPGAP_CACHE_DIR: '/a', XDG_CACHE_HOME: '/b' })).toBe('/a');
  expect(defaultCacheDir({ XDG_CACHE_HOME: '/b' })).toBe(join('/b', 'stopgap'));
  expect(defaultCacheDir({})).toBe(join(homedir(), '.cache', 'stopgap'));
  expect(defaultCacheDir({ STOPGAP_CACHE_DIR: 'off' })).toBeUndefined();
});
