import { setMaxListeners } from 'node:events';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Logger } from 'pino';
import { Interrupted } from '#messaging';
import type { Clock, Seconds } from '#time';
import { Supervisor } from './supervisor.js';
import { CLOCK, LOGGER } from './tokens.js';

/** Runs tasks one at a time, in the order given. */
export class TaskQueue {
  private last: Promise<unknown> = Promise.resolve();

  run<Result>(task: () => Result | Promise<Result>): Promise<Result> {
    const result = this.last.then(task);
    this.last = result.catch(() => undefined);
    return result;
  }
}

export async function unlessInterrupted(task: () => unknown): Promise<void> {
  try {
    await task();
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
  }
}

/** One queue for handlers, hooks and ticks, so that none sees a half-made change. @nestjs/schedule would let them overlap. */
@Injectable()
export class Scheduler implements OnModuleDestroy {
  private readonly queue = new TaskQueue();
  private readonly stop = new AbortController();
  /** Fires when the service begins to stop. */
  readonly stopping: AbortSignal = this.stop.signal;

  constructor(
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly supervisor: Supervisor,
  ) {
    setMaxListeners(0, this.stopping);
  }

  /** Do not await it from a handler, hook or tick: that waits for itself. */
  enqueue<Result>(task: () => Result | Promise<Result>): Promise<Result> {
    return this.supervisor.track(this.queue.run(task));
  }

  /** Work that no handler waits for. The system is not idle until it ends, and its failure is logged. */
  background(work: Promise<unknown>): void {
    this.supervisor.track(unlessInterrupted(() => work)).catch((err: unknown) => this.logger.error({ err }, 'A task failed'));
  }

  /** Ticks on the queue by the injected clock, until the service stops. Ticks that fall behind merge. */
  every(interval: Seconds, tick: () => void | Promise<void>): void {
    let isWaiting = false;
    const run = (): void | Promise<void> => {
      isWaiting = false;
      return this.stopping.aborted ? undefined : tick();
    };
    const cancel = this.clock.every(interval, () => {
      if (!isWaiting) this.background(this.enqueue(run));
      isWaiting = true;
    });
    this.stopping.addEventListener('abort', cancel);
  }

  onModuleDestroy(): void {
    this.stop.abort();
  }
}
