import { setImmediate as nextTurn } from 'node:timers/promises';
import { firstValueFrom, race, timer } from 'rxjs';
import type { Reader } from '#messaging';

/** Knows whether a process has failed, and whether it is idle, which a shutdown, a replay and a test must wait for. */
export class Supervisor {
  readonly readers: Reader[] = [];
  failure?: Error;
  private announce!: (error: Error) => void;
  readonly failed = new Promise<Error>((resolve) => (this.announce = resolve));
  private started = 0;
  private readonly unfinished = new Set<Promise<unknown>>();

  readonly fail = (error: Error): void => this.announce((this.failure ??= error));

  /** A reader that fails interrupts those who wait for it. This throws the cause in place of the interruption. */
  readonly throwCause = async (error: Error): Promise<never> => {
    throw await Promise.race([this.failed, nextTurn(error)]);
  };

  track<Result>(work: Promise<Result>): Promise<Result> {
    const forget = (): void => void this.unfinished.delete(work);
    this.started++;
    this.unfinished.add(work);
    work.then(forget, forget);
    return work;
  }

  async settled(): Promise<void> {
    while (this.unfinished.size > 0) await Promise.allSettled([...this.unfinished]);
  }

  async idle(): Promise<void> {
    for (let seen = -1; seen !== this.started;) {
      seen = this.started;
      await Promise.all(this.readers.map((reader) => reader.caughtUp())).catch(this.throwCause);
      await this.settled();
      await nextTurn();
    }
  }
}

/** Waits for work, but no longer than `milliseconds`. */
export const atMost = (milliseconds: number, work: Promise<unknown>): Promise<unknown> =>
  firstValueFrom(race(work, timer(milliseconds)));
