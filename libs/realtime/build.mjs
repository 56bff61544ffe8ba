// Copies the generated GTFS-Realtime classes into dist, where this library finds them before any installed copy. They run on
// Node 20, but their package declares Node 22 and brings a code generator, so an install of Stopgap goes without it.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const source = dirname(createRequire(import.meta.url).resolve('gtfs-realtime-bindings'));
const { name, version, author, licenses, repository, main, types } = JSON.parse(
  readFileSync(join(source, 'package.json'), 'utf8'),
);
const target = fileURLToPath(new URL(`../../dist/libs/realtime/node_modules/${name}`, import.meta.url));

mkdirSync(target, { recursive: true });
for (const file of [main, types]) copyFileSync(join(source, file), join(target, file));
writeFileSync(
  join(target, 'package.json'),
  JSON.stringify({ name, version, author, licenses, repository, main, types }, null, 2),
);
