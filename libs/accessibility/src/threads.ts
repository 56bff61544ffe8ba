import { Worker } from 'node:worker_threads';
import { Arena, PAGE_BYTES, type Heap } from './heap.js';
import { ROW_BYTES, type Fields } from './records.js';
import { CLOSED, Control, TaskRunner, type ThreadSetup } from './task-runner.js';
import { builtFile, JOBS, kernelModule, type JobName } from './webassembly.js';

const FAILURE_BYTES = 2048;

/** Runs jobs on the calling thread and on workers. A task's result never depends on the thread that takes it. */
export class Threads {
  private readonly control = new Int32Array(new SharedArrayBuffer(Object.keys(Control).length * 4));
  private readonly failure = new Uint8Array(new SharedArrayBuffer(FAILURE_BYTES));
  private readonly runner: TaskRunner;

  constructor(
    private readonly heap: Heap,
    geography: number,
    private readonly count: number,
  ) {
    const setup = { module: kernelModule(), memory: heap.memory, control: this.control, failure: this.failure, geography };
    this.runner = new TaskRunner({ ...setup, thread: 0 });
    for (let thread = 1; thread < count; thread++) startWorker({ ...setup, thread });
  }

  /**
   * Returns when every task is done. Each thread gets `scratchBytes` of its own. The calling thread does `meanwhile` before it takes
   * a task, which must not use the kernel.
   */
  run<Name extends JobName>(name: Name, fields: Fields<Name>, tasks: number, scratchBytes: number, meanwhile?: () => void): void {
    const { control } = this;
    if (control[Control.unclaimed] === CLOSED) throw new Error('This engine is closed.');
    this.reserve(scratchBytes);
    const arena = new Arena(this.heap);
    control[Control.job] = arena.put(name, fields);
    control[Control.kind] = JOBS.indexOf(name);
    control[Control.pages] = this.heap.words.byteLength / PAGE_BYTES;
    Atomics.store(control, Control.unfinished, tasks);
    Atomics.store(control, Control.unclaimed, tasks);
    const forWorkers = meanwhile ? tasks : tasks - 1;
    if (forWorkers > 0) Atomics.notify(control, Control.unclaimed, forWorkers);
    meanwhile?.();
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

  close(): void {
    Atomics.store(this.control, Control.unclaimed, CLOSED);
    Atomics.notify(this.control, Control.unclaimed);
  }

  private reserve(bytes: number): void {
    if (bytes <= this.control[Control.scratchBytes]) return;
    const each = Math.ceil((bytes * 1.25) / ROW_BYTES) * ROW_BYTES;
    const address = this.heap.allocate(each * this.count);
    if (this.control[Control.scratch])
      this.heap.free(this.control[Control.scratch] >>> 0, this.control[Control.scratchBytes] * this.count);
    this.control[Control.scratch] = address;
    this.control[Control.scratchBytes] = each;
  }
}

/** Nothing waits for a worker to start: until it has, or if it cannot, the other threads take its share. */
function startWorker(workerData: ThreadSetup): void {
  new Worker(builtFile('src/worker.js'), { workerData, execArgv: [] })
    .on('error', (error) => process.emitWarning(`An accessibility thread could not start: ${error.message}`))
    .unref();
}
