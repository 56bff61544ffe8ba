// Compiles the AssemblyScript kernel into dist, unless dist already holds the result of these very sources.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const script = fileURLToPath(import.meta.url);
const sources = join(dirname(script), 'kernel');
const output = join(dirname(script), '../../dist/libs/accessibility/kernel.wasm');
const stampFile = `${output}.sha256`;

const FLAGS = [
  ...['--optimizeLevel', '3', '--shrinkLevel', '0', '--noAssert', '--runtime', 'stub', '--use', 'abort='],
  ...['--enable', 'simd,threads', '--importMemory', '--sharedMemory', '--noExportMemory'],
  ...['--initialMemory', '1', '--maximumMemory', '65536'],
];

function stampOfSources() {
  const files = readdirSync(sources, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(sources, name));
  return [script, ...files.sort()].reduce((hash, file) => hash.update(readFileSync(file)), createHash('sha256')).digest('hex');
}

/** Also vitest's global set-up, so that tests never meet a stale kernel. */
export async function setup() {
  const stamp = stampOfSources();
  if (existsSync(output) && existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp) return;
  const { main } = await import('assemblyscript/asc');
  const draft = `${output}.${process.pid}.wasm`;
  mkdirSync(dirname(output), { recursive: true });
  const { error } = await main(['index.ts', '--baseDir', sources, '--outFile', draft, ...FLAGS], { stderr: process.stderr });
  if (error) throw error;
  renameSync(draft, output);
  writeFileSync(stampFile, stamp);
}

await setup();
