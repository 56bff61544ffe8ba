import { readFileSync } from 'node:fs';

export interface SharedMemory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}

export const JOBS = [
  'route',
  'findChanges',
  'measure',
  'bound',
  'routeUncrowded',
  'boardInOrder',
  'link',
  'scan',
  'answer',
  'gains',
] as const;
export type JobName = (typeof JOBS)[number];

/** The exports of kernel/index.ts. Records are passed by address. */
export interface Kernel extends Record<JobName, (job: number, task: number) => void> {
  assign(job: number): void;
  include(job: number): void;
  copy(to: number, from: number, bytes: number): void;
  useGeography(geography: number): void;
  useScratch(scratch: number): void;
}

interface WebAssemblyApi {
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => SharedMemory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: { env: { memory: SharedMemory } }) => { exports: Kernel };
}

/** TypeScript declares WebAssembly only together with the browser's globals. */
export const wasm = (globalThis as unknown as { WebAssembly: WebAssemblyApi }).WebAssembly;

/** The kernel and the worker exist only in dist, also for tests that run this file from source. */
export function builtFile(name: string): URL {
  const library = import.meta.url.endsWith('.ts') ? '../../../dist/libs/accessibility/' : '../';
  return new URL(library + name, import.meta.url);
}

let compiled: object | undefined;

export function kernelModule(): object {
  try {
    return (compiled ??= new wasm.Module(readFileSync(builtFile('kernel.wasm'))));
  } catch (cause) {
    throw new Error('The accessibility kernel could not be loaded. Build it with `npm run build`.', { cause });
  }
}
