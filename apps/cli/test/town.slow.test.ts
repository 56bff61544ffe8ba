import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchDir } from '#testing/processes';
import { writeTownFolder } from '../src/town-folder.js';

it('refuses a folder that holds somebody else’s files, and leaves them alone', async () => {
  const folder = scratchDir();
  writeFileSync(join(folder, 'gtfs.zip'), 'mine');
  await expect(writeTownFolder(folder)).rejects.toThrow(`${folder} holds other files`);
  expect(readFileSync(join(folder, 'gtfs.zip'), 'utf8')).toBe('mine');
});

it('writes the town again over itself, and keeps settings that were edited', async () => {
  const settings = join(scratchDir(), 'stopgap.yaml');
  await writeTownFolder(join(settings, '..'));
  expect(readFileSync(settings, 'utf8')).toContain('- gtfs.zip');
  writeFileSync(settings, 'edited');
  await writeTownFolder(join(settings, '..'));
  expect(readFileSync(settings, 'utf8')).toBe('edited');
});
