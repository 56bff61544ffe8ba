import { Worker } from 'node:worker_threads';
import { Arena, PAGE_BYTES, type Heap } from './heap.js';
import type { Fields } from './records.js';
import { CLOSED, Control, TaskRunner, type ThreadSetup } from './task-runner.js';
import { builtFile, JOBS, kernelModule, type JobName } from './webassembly.js';

const FAILURE_BYTES = 2048;

/** Runs jobs on the calling thread and on workers. A task's result never depends on the thread that takes it. */
export class Threads {
  private readonly control: Int32Array;
  private readonly failure = new Uint8Array(new SharedArrayBuffer(FAILURE_BYTES));
  private readonly runner: TaskRunner;

  constructor(
    private readonly heap: Heap,
    geography: number,
    private readonly count: number,
  ) {
    this.control = new Int32Array(new SharedArrayBuffer((Control.scratch + count) * 4));
    const setup = { module: kernelModule(), memory: heap.memory, control: this.control, failure: this.failure, geography };
    this.runner = new TaskRunner({ ...setup, thread: 0 });
    for (let thread = 1; thread < count; thread++) startWorker({ ...setup, thread });
  }

  /**
   * Has the workers begin a job, and gives a function that joins them and returns when every task is done. Until then nothing else
   * may use the kernel or its memory. Each thread gets `scratchBytes` of its own.
   */
  begin<Name extends JobName>(name: Name, fields: Fields<Name>, tasks: number, scratchBytes: number, wakes = tasks): () => void {
    const { control } = this;
    if (control[Control.unclaimed] === CLOSED) throw new Error('This engine is closed.');
    const arena = new Arena(this.heap);
    // In separate pieces, which fit into the gaps that earlier jobs left.
    for (let thread = 0; thread < this.count; thread++) control[Control.scratch + thread] = arena.allocate(scratchBytes);
    control[Control.job] = arena.put(name, fields);
    control[Control.kind] = JOBS.indexOf(name);
    control[Control.pages] = this.heap.words.byteLength / PAGE_BYTES;
    Atomics.store(control, Control.unfinished, tasks);
    Atomics.store(control, Control.unclaimed, tasks);
    if (wakes > 0) Atomics.notify(control, Control.unclaimed, wakes);
    return () => this.join(name, arena);
  }

  close(): void {
    Atomics.store(this.control, Control.unclaimed, CLOSED);
    Atomics.notify(this.control, Control.unclaimed);
  }

  private join(name: JobName, arena: Arena): void {
    const { control } = this;
    this.runner.drain();
    for (let left; (left = Atomics.load(control, Control.unfinished)) > 0;) Atomics.wait(control, Control.unfinished, left);
    arena.release();
    if (control[Control.failed]) {
      this.close();
      const cause = Buffer.from(this.failure).toString().replaceAll('\0', '');
      const [reason] = cause.split('\n');
      throw new Error(`The accessibility kernel failed in a task of "${name}" (${reason}), and its engine is now closed.`, {
        cause,
      });
    }
  }
}

/** Nothing waits for a worker to start: until it has, or if it cannot, the other threads take its share. */
function startWorker(workerData: ThreadSetup): void {
  new Worker(builtFile('src/worker.js'), { workerData, execArgv: [] })
    .on('error', (error) => process.emitWarning(`An accessibility thread could not start: ${error.message}`))
    .unref();
}
