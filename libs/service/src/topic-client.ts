import { Injectable } from '@nestjs/common';
import { ClientProxy, type ReadPacket } from '@nestjs/microservices';
import type { Counter } from 'prom-client';
import type { Observable } from 'rxjs';
import { topicNames, type EventOf, type ServiceName, type TopicName } from '#events';
import { encodeEvent, Interrupted, slotOf, type Headers } from '#messaging';
import { Leases, type Lease } from './leases.js';
import { Metrics } from './metrics.js';
import { Scheduler } from './scheduler.js';

export interface TopicRecord<Name extends TopicName = TopicName> {
  readonly key: string;
  readonly value: EventOf<Name>;
  readonly headers?: Headers;
  /** For an event that must not come late: once this fires, no further attempt is made. Not for compacted topics. */
  readonly signal?: AbortSignal;
}

/** The lease is looked up when the event is emitted, so that an event of one lease never goes out under the next. */
type LeasedRecord = TopicRecord & { readonly lease?: Lease };

/** The next holder of the network gets `state` back, if it restores `checkpoints`. */
export function checkpointRecord(service: ServiceName, network: string, state: unknown): TopicRecord<'checkpoints'> {
  return { key: `${network}/${service}`, value: { version: 1, network, service, state } };
}

/** Takes records as Nest's `ClientKafka` does, which has no embedded log, no messages over 1 MB and no leases. */
@Injectable()
export class TopicClient extends ClientProxy {
  private readonly unsent = new Map<string, LeasedRecord>();
  private readonly failures: Counter<'topic'>;

  constructor(
    private readonly leases: Leases,
    private readonly scheduler: Scheduler,
    metrics: Metrics,
  ) {
    super();
    this.failures = metrics.counter('write_failures_total', 'Events that the log refused for good', ['topic']);
    for (const topic of topicNames) this.failures.inc({ topic }, 0);
  }

  /**
   * Completes once the event is stored, which may be long while the broker is away. Fails with `Interrupted` at shutdown,
   * and for a compacted topic once the network has gone to another process: let that error pass.
   */
  override emit<Name extends TopicName>(topic: Name, record: TopicRecord<Name>): Observable<void>;
  override emit(topic: never, record: never): Observable<never>;
  override emit(topic: TopicName, record: TopicRecord): Observable<void> {
    return super.emit(topic, { ...record, lease: this.leases.find(record.key) });
  }

  /** Emits without waiting. While the broker is away, only the newest event of each key is kept. */
  emitLatest<Name extends TopicName>(topic: Name, record: TopicRecord<Name>): void {
    const slot = slotOf({ topic, key: record.key });
    const sendNewest = (): void => {
      const data = this.unsent.get(slot)!;
      const goOn = (): void => void (this.unsent.get(slot) === data ? this.unsent.delete(slot) : sendNewest());
      this.scheduler.background(this.dispatchEvent({ pattern: topic, data }).finally(goOn));
    };
    const isSending = this.unsent.has(slot);
    this.unsent.set(slot, { ...(record as TopicRecord), lease: this.leases.find(record.key) });
    if (!isSending) sendNewest();
  }

  protected async dispatchEvent<Result>({ pattern, data }: ReadPacket<LeasedRecord>): Promise<Result> {
    const [topic, { key, value, headers, signal, lease }] = [pattern as TopicName, data];
    const message = { key, value: encodeEvent(topic, value), headers };
    try {
      return (await this.leases.write(lease, topic, message, signal)) as Result;
    } catch (error) {
      if (!(error instanceof Interrupted)) this.failures.inc({ topic });
      throw error;
    }
  }

  protected publish(): never {
    throw new Error('Topics carry events and no replies. Use emit');
  }

  /** The log is the process's, which opens and closes it. */
  async connect(): Promise<void> {}

  close(): void {}

  unwrap<Client>(): Client {
    return this.leases as Client;
  }
}
