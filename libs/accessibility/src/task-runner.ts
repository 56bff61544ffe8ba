import { JOBS, wasm, type Kernel, type SharedMemory } from './webassembly.js';

/** The words through which threads share out a job's tasks. */
export const Control = {
  unclaimed: 0,
  unfinished: 1,
  failed: 2,
  kind: 3,
  job: 4,
  pages: 5,
  /** One word for each thread. */
  scratch: 6,
} as const;
/** In `unclaimed`, tells the workers to end. */
export const CLOSED = -1;

export interface ThreadSetup {
  readonly module: object;
  readonly memory: SharedMemory;
  readonly control: Int32Array;
  /** The first failure, as UTF-8. A worker cannot post it, since the calling thread waits without an event loop. */
  readonly failure: Uint8Array;
  readonly geography: number;
  readonly thread: number;
}

/** One thread's instance of the kernel. */
export class TaskRunner {
  private readonly kernel: Kernel;
  private pages = 0;

  constructor(private readonly setup: ThreadSetup) {
    this.kernel = new wasm.Instance(setup.module, { env: { memory: setup.memory } }).exports;
    this.kernel.useGeography(setup.geography);
  }

  /** Takes tasks until none is left. A job cannot change while one of its tasks is held, so it is read after the claim. */
  drain(): void {
    const { control, failure } = this.setup;
    for (let left = Atomics.load(control, Control.unclaimed); left > 0; left = Atomics.load(control, Control.unclaimed)) {
      if (Atomics.compareExchange(control, Control.unclaimed, left, left - 1) !== left) continue;
      try {
        this.run(left - 1);
      } catch (error) {
        const text = error instanceof Error ? (error.stack ?? error.message) : String(error);
        if (Atomics.exchange(control, Control.failed, 1) === 0) failure.set(Buffer.from(text).subarray(0, failure.length));
      }
      if (Atomics.sub(control, Control.unfinished, 1) === 1) Atomics.notify(control, Control.unfinished);
    }
  }

  private run(task: number): void {
    const { control, memory, thread } = this.setup;
    // Growing by nothing makes this thread see what another has grown.
    if (this.pages !== control[Control.pages]) this.pages = memory.grow(0);
    this.kernel.useScratch(control[Control.scratch + thread]);
    this.kernel[JOBS[control[Control.kind]]](control[Control.job], task);
  }
}
