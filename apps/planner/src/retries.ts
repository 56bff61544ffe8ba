import type { Job } from './decide.js';

const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 300_000;

/** The job that last failed. It is tried again after a wait, in real time, that doubles with each failure. */
export class Retries {
  failure?: { readonly job: Job; readonly error: Error; readonly count: number };
  private timer?: NodeJS.Timeout;

  constructor(private readonly onDue: () => void) {}

  get isWaiting(): boolean {
    return this.timer !== undefined;
  }

  /** Gives true if the cause is a new one. */
  record(job: Job, error: Error): boolean {
    const { failure } = this;
    const count = (failure?.count ?? 0) + 1;
    this.clear();
    this.failure = { job, error, count };
    const retry = (): void => {
      this.timer = undefined;
      this.onDue();
    };
    this.timer = setTimeout(retry, Math.min(FIRST_WAIT_MS * 2 ** (count - 1), LONGEST_WAIT_MS)).unref();
    return failure?.error.message !== error.message;
  }

  clear(): void {
    clearTimeout(this.timer);
    [this.failure, this.timer] = [undefined, undefined];
  }
}
