import { setImmediate as nextTurn } from 'node:timers/promises';
import type { TopicName } from '#events';
import { Interrupted, type Reader, type RecordSink, type StoredRecord } from '../transport.js';
import { isTransient, type Store } from './store.js';

/** How soon a record from another process is seen. One from this process wakes the reader at once. */
const POLL_MS = 50;

function runsByPartition(records: readonly StoredRecord[]): StoredRecord[][] {
  const runs: StoredRecord[][] = [];
  for (const record of records) {
    const run = runs.at(-1);
    if (run?.[0].topic === record.topic && run[0].partition === record.partition) run.push(record);
    else runs.push([record]);
  }
  return runs;
}

/** Follows topics of the embedded log from their start. */
export class EmbeddedReader implements Reader {
  readonly isConnected = true;
  /** Every record before this offset has been handled or is of no interest. */
  protected cursor = 0;
  protected isStopped = false;
  private waiting: { until: number; resolve(): void; reject(error: Error): void }[] = [];
  private endSleep?: () => void;
  private readonly running: Promise<void>;

  constructor(
    protected readonly store: Store,
    protected readonly topics: readonly TopicName[],
    protected readonly sink: RecordSink,
    private readonly onStopped: () => void,
  ) {
    this.running = nextTurn()
      .then(() => this.run())
      .catch((error: Error) => sink.onFailure(error))
      .finally(() => this.refuseWaiting());
  }

  wake(): void {
    this.endSleep?.();
  }

  caughtUp(): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.isStopped) throw new Interrupted('The reader has stopped');
      this.waiting.push({ until: this.store.end(), resolve, reject });
      this.wake();
    });
  }

  lag(): Promise<number> {
    return Promise.resolve(this.isStopped ? 0 : this.store.count(this.topics, this.cursor));
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    this.wake();
    await this.running;
    this.onStopped();
  }

  /** Runs before each read. */
  protected prepare(): Promise<void> {
    return Promise.resolve();
  }

  protected async deliver(records: readonly StoredRecord[]): Promise<void> {
    await this.sink.onRecords(records);
  }

  private async run(): Promise<void> {
    while (!this.isStopped) {
      try {
        await this.prepare();
        if (await this.readSome()) await nextTurn();
        else await this.sleep();
      } catch (error) {
        if (!(error instanceof Interrupted) && !isTransient(error)) throw error;
        await this.sleep();
      }
    }
  }

  private async readSome(): Promise<boolean> {
    const end = this.store.end();
    const records = this.store.read(this.topics, this.cursor);
    for (const run of runsByPartition(records)) {
      if (this.isStopped) return true;
      await this.deliver(run);
      this.cursor = run[run.length - 1].offset + 1;
    }
    if (records.length === 0) this.cursor = Math.max(this.cursor, end);
    const due = this.waiting.filter(({ until }) => until <= this.cursor);
    this.waiting = this.waiting.filter(({ until }) => until > this.cursor);
    for (const waiter of due) waiter.resolve();
    return records.length > 0;
  }

  private async sleep(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.endSleep = resolve;
      timer = setTimeout(resolve, POLL_MS);
    });
    clearTimeout(timer);
    await nextTurn();
  }

  private refuseWaiting(): void {
    this.isStopped = true;
    for (const waiter of this.waiting.splice(0)) waiter.reject(new Interrupted('The reader has stopped'));
  }
}
