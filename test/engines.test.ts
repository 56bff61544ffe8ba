import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { satisfies } from 'semver';
import { expect, test } from 'vitest';
import { projectRoot } from '#testing/shared';

const read = (name: string) => JSON.parse(readFileSync(join(projectRoot, name), 'utf8'));

test('every package that an install brings runs on the oldest Node that Stopgap does', () => {
  const oldest = `${read('package.json').engines.node.replace('>=', '')}.0`;
  const needNewer = Object.entries(read('package-lock.json').packages).filter(
    ([, { engines }]) => !satisfies(oldest, engines?.node ?? '*'),
  );
  expect(needNewer.map(([path, { dev }]) => ({ path, dev }))).toEqual([
    { path: 'node_modules/gtfs-realtime-bindings', dev: true },
  ]);
});
