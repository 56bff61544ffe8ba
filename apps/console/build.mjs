// Type-checks the page and bundles it, MapLibre included, so that the console needs no internet.
import { execFile } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';

const { resolve } = createRequire(import.meta.url);
const page = fileURLToPath(new URL('page', import.meta.url));
const outdir = fileURLToPath(new URL('../../dist/apps/console/public', import.meta.url));

const typeCheck = promisify(execFile)(process.execPath, [resolve('typescript/bin/tsc'), '--project', page]).catch((error) => {
  console.error(error.stdout || error.message);
  process.exitCode = 1;
});

await rm(outdir, { recursive: true, force: true });
await build({
  absWorkingDir: page,
  entryPoints: {
    index: './index.html',
    icon: './icon.svg',
    main: './main.ts',
    styles: './styles/index.css',
    'map-worker': resolve('maplibre-gl/dist/maplibre-gl-worker.mjs'),
  },
  loader: { '.html': 'copy', '.svg': 'copy' },
  outdir,
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2023',
  logLevel: 'warning',
});
await typeCheck;
