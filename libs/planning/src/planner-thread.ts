import { setTimeout } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import type { Names } from '#dispatch';
import type { Plan } from '#events';
import { InputError } from '#files';
import type { NetworkSettings } from '#settings';
import type { EpochSeconds } from '#time';
import { PlanningCancelled, type PlanRequest, type PlanResult } from './model.js';
import type { Job, Loaded, Reply, ThreadSetup } from './thread-messages.js';

/** Workers run only compiled code, also when this file is loaded from source. */
const WORKER = new URL(
  import.meta.url.endsWith('.ts') ? '../../../dist/libs/planning/src/worker.js' : './worker.js',
  import.meta.url,
);

/** A thread that has not wound up by then is hung, and is stopped all the same. */
const CLOSING_MS = 2000;

function errorOf({ name, message, stack }: Reply & { type: 'failed' }): Error {
  if (name === 'PlanningCancelled') return new PlanningCancelled(message);
  return name === 'InputError' ? new InputError(message) : Object.assign(new Error(message), { stack });
}

/** A Planner in a thread of its own, which leaves the event loop free. Calls are answered in order. */
export class PlannerThread {
  /** Those of the network that it loaded. */
  fingerprint = '';
  names?: Names;
  private queue: Promise<unknown> = Promise.resolve();
  private readonly searches = new Set<Int32Array>();
  private listener?: (reply: Reply) => void;
  private death?: Reply;

  private constructor(private readonly worker: Worker) {
    const die = (message: string): void => this.listener?.((this.death ??= { type: 'failed', name: 'Error', message }));
    worker.on('message', (reply: Reply) => this.listener?.(reply));
    worker.on('error', (error: Error) => die(`The planning thread failed: ${error.message}`));
    worker.on('exit', () => {
      this.death ??= { type: 'failed', name: 'Error', message: 'The planning thread has stopped.' };
      die('');
    });
  }

  static async start(settings: NetworkSettings, options: { cacheDir?: string } = {}): Promise<PlannerThread> {
    const workerData: ThreadSetup = { settings, cacheDir: options.cacheDir };
    const thread = new PlannerThread(new Worker(WORKER, { workerData, execArgv: [] }));
    try {
      ({ fingerprint: thread.fingerprint, names: thread.names } = await thread.send<Loaded>({ type: 'load' }));
      return thread;
    } catch (error) {
      await thread.close();
      throw error;
    }
  }

  /** False once the thread has died or been closed; every call then fails, and a new thread is needed. */
  get isAlive(): boolean {
    return !this.death;
  }

  prepare(now: EpochSeconds): Promise<void> {
    return this.send({ type: 'prepare', now });
  }

  /** Rejects with PlanningCancelled once `signal` aborts. */
  async plan(
    request: PlanRequest,
    options: { signal?: AbortSignal; onFirstPlan?: (plan: Plan) => void } = {},
  ): Promise<PlanResult> {
    const { signal, onFirstPlan } = options;
    const cancelled = new Int32Array(new SharedArrayBuffer(4));
    const cancel = (): void => void Atomics.store(cancelled, 0, 1);
    if (signal?.aborted) cancel();
    signal?.addEventListener('abort', cancel);
    this.searches.add(cancelled);
    try {
      const result = await this.send<PlanResult>(
        { type: 'plan', request, cancelled, wantsFirst: Boolean(onFirstPlan) },
        (plan) => {
          if (!signal?.aborted) onFirstPlan?.(plan);
        },
      );
      if (signal?.aborted) throw new PlanningCancelled('A newer request has replaced this one.');
      return result;
    } finally {
      this.searches.delete(cancelled);
      signal?.removeEventListener('abort', cancel);
    }
  }

  withdraw(plan: Plan, now: EpochSeconds): Promise<Plan> {
    return this.send({ type: 'withdraw', plan, now });
  }

  async close(): Promise<void> {
    for (const cancelled of this.searches) Atomics.store(cancelled, 0, 1);
    await Promise.race([this.send({ type: 'close' }).catch(() => undefined), setTimeout(CLOSING_MS, undefined, { ref: false })]);
    await this.worker.terminate();
  }

  private send<T>(job: Job, onFirst?: (plan: Plan) => void): Promise<T> {
    const answered = this.queue.then(
      () =>
        new Promise<T>((resolve, reject) => {
          this.listener = (reply) => {
            if (reply.type === 'first') onFirst?.(reply.plan);
            else if (reply.type === 'done') resolve(reply.value as T);
            else reject(errorOf(reply));
          };
          if (this.death) this.listener(this.death);
          else this.worker.postMessage(job);
        }),
    );
    this.queue = answered.catch(() => undefined);
    return answered;
  }
}
