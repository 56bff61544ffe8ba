import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Consumer, ConsumerConfig, ConsumerGroupJoinEvent, EachBatchPayload, KafkaMessage } from 'kafkajs';
import type { TopicName } from '#events';
import { Interrupted, type Reader, type RecordSink, type StoredRecord } from '../transport.js';
import type { Cluster, Offsets, Range } from './cluster.js';
import { explained, isRefusedRight, rootCause } from './errors.js';

const POLL_MS = 20;
const RECONNECT_MS = 500;

/** One consumer's life, from joining to crashing or stopping. */
export interface Session {
  readonly consumer: Consumer;
  readonly end: (cause?: unknown) => void;
  hasEnded: boolean;
}

function toRecord(
  topic: TopicName,
  partition: number,
  { key, value, offset, timestamp, headers = {} }: KafkaMessage,
): StoredRecord {
  return {
    topic,
    partition,
    value,
    offset: Number(offset),
    key: key?.toString() ?? '',
    writtenAtMs: Number(timestamp),
    headers: Object.fromEntries(Object.entries(headers).map(([name, text]) => [name, text?.toString() ?? ''])),
  };
}

/** Follows topics from their start. kafkajs reads only through groups, so each session is a group of its own that stores nothing. */
export class KafkaReader implements Reader {
  isConnected = false;
  protected readonly positions: Offsets = new Map();
  protected session?: Session;
  protected isStopped = false;
  protected handling: Promise<unknown> = Promise.resolve();
  protected readonly sessionMs: number;
  private hasRead = false;
  private readonly running: Promise<void>;

  constructor(
    protected readonly cluster: Cluster,
    protected topics: readonly TopicName[],
    protected readonly sink: RecordSink,
    onStopped: () => void,
  ) {
    this.sessionMs = cluster.settings.sessionSeconds * 1000;
    this.running = nextTurn()
      .then(() => this.run())
      .catch((error: unknown) => {
        this.isStopped = true;
        sink.onFailure(explained(error));
      })
      .finally(onStopped);
  }

  async caughtUp(): Promise<void> {
    let ends: Range[] | undefined;
    while (!this.isStopped) {
      if (this.isConnected) ends ??= await this.cluster.ranges(this.topics).catch(() => sleep(RECONNECT_MS, undefined));
      if (ends && this.isReading() && this.unread(ends) === 0) return;
      await sleep(POLL_MS);
    }
    throw new Interrupted('The reader has stopped');
  }

  async lag(): Promise<number> {
    return this.unread(await this.cluster.ranges(this.topics));
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.handling;
    this.session?.end();
    await this.running;
  }

  protected isReading(): boolean {
    return this.isConnected;
  }

  protected reads(_place: string): boolean {
    return true;
  }

  protected consumerConfig(): ConsumerConfig {
    return { groupId: `${this.cluster.settings.prefix}follower-${randomUUID()}` };
  }

  /** Runs before the consumer connects. */
  protected watch(_session: Session): void {}

  /** kafkajs goes back to the stored offsets each time it joins, and here there are none. */
  protected onJoined({ consumer }: Session, _joined: ConsumerGroupJoinEvent['payload']): void {
    for (const [place, offset] of this.positions) {
      const [topic, partition] = place.split('/');
      consumer.seek({ topic: this.cluster.nameOf(topic as TopicName), partition: Number(partition), offset: String(offset) });
    }
  }

  protected onSessionEnded(): Promise<void> {
    return Promise.resolve();
  }

  protected onHeartbeatFailed(_session: Session, _error: unknown): void {}

  protected async deliver(records: readonly StoredRecord[], _payload: EachBatchPayload): Promise<void> {
    await this.sink.onRecords(records);
  }

  protected topicOf(name: string): TopicName {
    return this.topics.find((topic) => this.cluster.nameOf(topic) === name) as TopicName;
  }

  private unread(ends: readonly Range[]): number {
    return ends
      .filter(({ place }) => this.reads(place))
      .reduce((sum, { place, low, high }) => sum + Math.max(0, high - Math.max(low, this.positions.get(place) ?? 0)), 0);
  }

  private async run(): Promise<void> {
    let warnedAtMs = 0;
    while (!this.isStopped) {
      try {
        this.topics = await this.cluster.usable(this.topics);
        if (!this.isStopped) await (this.topics.length > 0 ? this.runSession() : this.readNothing());
      } catch (error) {
        if (this.isStopped) return;
        const mayPass =
          error instanceof Interrupted || this.cluster.isTransient(error) || (this.hasRead && isRefusedRight(error));
        if (!mayPass) throw error;
        if (Date.now() - warnedAtMs > 30_000) {
          warnedAtMs = Date.now();
          const { brokers } = this.cluster.settings;
          this.cluster.logger?.warn({ brokers, cause: rootCause(error).message }, 'Cannot read from Kafka; trying again');
        }
        await sleep(RECONNECT_MS);
      }
    }
  }

  /** Every topic is an optional one that is missing. */
  private async readNothing(): Promise<void> {
    this.isConnected = true;
    while (!this.isStopped) await sleep(RECONNECT_MS);
  }

  private async runSession(): Promise<void> {
    const consumer = this.cluster.newClient().consumer({
      allowAutoTopicCreation: false,
      sessionTimeout: this.sessionMs,
      rebalanceTimeout: 2 * this.sessionMs,
      heartbeatInterval: Math.min(1000, this.sessionMs / 5),
      maxWaitTimeInMs: 250,
      maxBytesPerPartition: 4 * 2 ** 20,
      retry: { restartOnFailure: () => Promise.resolve(false) },
      ...this.consumerConfig(),
    });
    let end!: Session['end'];
    const ended = new Promise<unknown>((resolve) => (end = resolve));
    const session: Session = (this.session = { consumer, end, hasEnded: false });
    consumer.on(consumer.events.CRASH, ({ payload }) => end(payload.error));
    consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
      if (session.hasEnded) return;
      this.onJoined(session, payload);
      this.isConnected = true;
    });
    consumer.on(consumer.events.FETCH, () => (this.hasRead = true));
    // A batch that holds only the markers of transactions reaches no handler.
    consumer.on(consumer.events.END_BATCH_PROCESS, ({ payload: { topic, partition, batchSize, lastOffset } }) => {
      if (batchSize === 0) this.positions.set(`${this.topicOf(topic)}/${partition}`, Number(lastOffset) + 1);
    });
    this.watch(session);
    const started = this.startConsumer(session).catch(end);

    const cause = await ended;
    session.hasEnded = true;
    this.isConnected = false;
    await this.onSessionEnded();
    await started;
    await consumer.disconnect().catch(() => undefined);
    if (cause instanceof Error) throw cause;
  }

  private async startConsumer(session: Session): Promise<void> {
    const { consumer } = session;
    await consumer.connect();
    await consumer.subscribe({ topics: this.topics.map((topic) => this.cluster.nameOf(topic)), fromBeginning: true });
    const eachBatch = async (payload: EachBatchPayload): Promise<void> => {
      if (this.isStopped || session.hasEnded) return sleep(POLL_MS);
      await (this.handling = this.handle(session, payload));
    };
    if (!session.hasEnded) await consumer.run({ autoCommit: false, eachBatchAutoResolve: false, eachBatch });
  }

  /** kafkajs sends no heartbeat while a handler runs, so a slow one would lose its place in the group. */
  private async handle(session: Session, payload: EachBatchPayload): Promise<void> {
    const { batch } = payload;
    const topic = this.topicOf(batch.topic);
    const beat = (): void => void payload.heartbeat().catch((error: unknown) => this.onHeartbeatFailed(session, error));
    const heartbeats = setInterval(beat, Math.min(500, this.sessionMs / 5));
    try {
      await this.deliver(
        batch.messages.map((message) => toRecord(topic, batch.partition, message)),
        payload,
      );
      payload.resolveOffset(batch.lastOffset());
      this.positions.set(`${topic}/${batch.partition}`, Number(batch.lastOffset()) + 1);
    } catch (error) {
      if (error instanceof Interrupted) await sleep(POLL_MS);
      else session.end(error);
    } finally {
      clearInterval(heartbeats);
    }
  }
}
