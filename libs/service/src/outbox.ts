import type { Logger } from 'pino';
import type { Counter } from 'prom-client';
import { isCompacted, isNumbered, topicNames, type EventOf, type TopicName } from '#events';
import { encodeEvent, Interrupted, type Headers } from '#messaging';
import type { Host } from './host.js';
import type { Tenures } from './tenures.js';

export function logFailure(logger: Logger): (error: unknown) => void {
  return (error) => {
    if (!(error instanceof Interrupted)) logger.error({ err: error }, 'A task failed');
  };
}

/** Writes events. Those of compacted topics go out only for networks that are held. */
export class Outbox {
  private readonly unsent = new Map<string, () => Promise<void>>();
  private readonly failures: Counter<'topic'>;

  constructor(
    private readonly host: Host,
    private readonly tenures: Tenures,
    private readonly logger: Logger,
  ) {
    this.failures = host.metrics.counter('write_failures_total', 'Events that the log refused for good', ['topic']);
    for (const topic of topicNames) this.failures.inc({ topic }, 0);
  }

  async publish<Name extends TopicName>(
    topic: Name,
    key: string,
    event: EventOf<Name>,
    headers?: Headers,
    signal?: AbortSignal,
  ): Promise<void> {
    await this.prepare(topic, key, event, headers, signal)();
  }

  publishLatest<Name extends TopicName>(topic: Name, key: string, event: EventOf<Name>, headers?: Headers): void {
    const slot = `${topic}/${key}`;
    const isSending = this.unsent.has(slot);
    this.unsent.set(slot, this.prepare(topic, key, event, headers));
    if (!isSending) void this.host.activity.track(this.drain(slot));
  }

  /** The fence and the serial number are taken now, so that an event of one tenure never goes out in the next. */
  private prepare<Name extends TopicName>(
    topic: Name,
    key: string,
    event: EventOf<Name>,
    headers?: Headers,
    signal?: AbortSignal,
  ): () => Promise<void> {
    const fence = isCompacted(topic) ? this.tenures.fence(key) : { signal };
    const plain = { key, value: encodeEvent(topic, event), headers };
    const message = (isNumbered(topic) && this.tenures.find(key)?.number(topic, plain)) || plain;
    const count = (error: unknown): never => {
      if (!(error instanceof Interrupted)) this.failures.inc({ topic });
      throw error;
    };
    return () => this.host.activity.track(this.host.log.append(topic, [message], fence).catch(count));
  }

  private async drain(slot: string): Promise<void> {
    let sent: unknown;
    for (let send = this.unsent.get(slot); send && send !== sent; send = this.unsent.get(slot)) {
      sent = send;
      await send().catch(logFailure(this.logger));
    }
    this.unsent.delete(slot);
  }
}
