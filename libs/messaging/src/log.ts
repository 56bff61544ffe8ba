import { setTimeout as sleep } from 'node:timers/promises';
import { isCompacted, networkOfKey, type TopicName } from '#events';
import { ABANDONED_AFTER_MS, chunkKeysOf, isChunk, pack, Unpacker, type Message } from './framing.js';
import { Progress } from './serial.js';
import {
  Interrupted,
  slotOf,
  type Group,
  type Headers,
  type Member,
  type NewRecord,
  type OwnershipListener,
  type Reader,
  type RecordSink,
  type StoredRecord,
  type Transport,
  type TransportLogger,
} from './transport.js';

export interface NewMessage {
  readonly key: string;
  readonly value: Buffer;
  readonly headers?: Headers;
}

export interface AppendOptions {
  /** Gives up, with `Interrupted`. */
  readonly signal?: AbortSignal;
  /** Awaited before each attempt. */
  readonly gate?: () => Promise<void>;
}

export interface MessageSink {
  /** Takes messages of one partition, in order. If it throws `Interrupted`, a group delivers them again. */
  onMessages(messages: readonly Message[]): Promise<void>;
  /** Reading has stopped for good. */
  onFailure(error: Error): void;
}

const LONGEST_RETRY_WAIT_MS = 2000;

function unpacking(sink: MessageSink, progress: Progress): RecordSink {
  const unpackers = new Map<string, Unpacker>();
  return {
    onFailure: (error) => sink.onFailure(error),
    async onRecords(records) {
      const { topic, partition, offset } = records[records.length - 1];
      const unpacker = unpackers.get(`${topic}/${partition}`) ?? new Unpacker();
      unpackers.set(`${topic}/${partition}`, unpacker);
      const messages = records.flatMap((record) => unpacker.accept(record) ?? []).filter((each) => progress.admits(each));
      if (messages.length > 0) await sink.onMessages(messages);
      return Math.min(unpacker.heldOffset, offset + 1);
    },
  };
}

/**
 * Topics of messages of any size, on either transport. Delivery is at least once, and in order within a key: a numbered
 * message that was stored after a later one is not delivered.
 */
export class Log {
  private readonly closing = new AbortController();
  /** By topic and key, so that a partition with no leader holds up no other network. */
  private readonly lastAppend = new Map<string, Promise<unknown>>();
  /** The chunks of the last message that was written here under each key of a compacted topic. */
  private readonly liveChunks = new Map<string, string[]>();
  private readonly sweptTopics = new Set<TopicName>();
  private highestEpoch = 0;

  constructor(
    private readonly transport: Transport,
    private readonly logger?: TransportLogger,
  ) {}

  /** Resolves once the messages are stored. While the broker is away it keeps trying, and later ones of a key wait their turn. */
  append(topic: TopicName, messages: readonly NewMessage[], options: AppendOptions = {}): Promise<void> {
    const slots = messages.map(({ key }) => slotOf({ topic, key }));
    const earlier = slots.flatMap((slot) => this.lastAppend.get(slot) ?? []);
    const appended = Promise.all(earlier).then(() => this.write(topic, messages, options));
    const forget = (): void => slots.forEach((slot) => this.lastAppend.get(slot) === settled && this.lastAppend.delete(slot));
    const settled = appended.then(forget, forget);
    for (const slot of slots) this.lastAppend.set(slot, settled);
    return appended;
  }

  /** For a new lease. It is above every epoch that has been read here, whatever the clock of the owner before. */
  nextEpoch(): number {
    return (this.highestEpoch = Math.max(Date.now(), this.highestEpoch + 1));
  }

  /** Reads topics from their start, and goes on reading. Every follower gets every message. */
  follow(topics: readonly TopicName[], sink: MessageSink): Reader {
    return this.transport.follow(topics, unpacking(sink, this.newProgress()));
  }

  /** Like `follow`, but gives each message's record as it is stored, late ones too. */
  watch(topics: readonly TopicName[], onFailure: MessageSink['onFailure'], hear: (records: StoredRecord[]) => void): Reader {
    const onRecords = (records: readonly StoredRecord[]): Promise<number> => {
      hear(records.filter((record) => !isChunk(record)));
      return Promise.resolve(0);
    };
    return this.transport.follow(topics, { onRecords, onFailure });
  }

  /** Shares networks with the other members of a group, and reads their messages from where the group left off. */
  join(group: Group, sink: MessageSink & OwnershipListener): Member {
    return this.transport.join(group, {
      ...unpacking(sink, this.newProgress()),
      onAssigned: (networks) => sink.onAssigned(networks),
      onRevoked: (networks) => sink.onRevoked(networks),
    });
  }

  /** Reads topics from their start to their present end. */
  read(topics: readonly TopicName[], onMessage: (message: Message) => void): Promise<void> {
    const onMessages = (messages: readonly Message[]): Promise<void> => Promise.resolve(messages.forEach(onMessage));
    return this.readToEnd((onFailure) => this.follow(topics, { onMessages, onFailure }));
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.transport.close();
  }

  private newProgress(): Progress {
    return new Progress((epoch) => (this.highestEpoch = Math.max(this.highestEpoch, epoch)));
  }

  private async readToEnd(open: (onFailure: (error: Error) => void) => Reader): Promise<void> {
    let reader: Reader | undefined;
    try {
      await new Promise<void>((resolve, reject) => {
        reader = open(reject);
        reader.caughtUp().then(resolve, reject);
      });
    } finally {
      void reader?.stop();
    }
  }

  private async write(topic: TopicName, messages: readonly NewMessage[], options: AppendOptions): Promise<void> {
    const { maxRecordBytes } = this.transport;
    const packed = await Promise.all(messages.map(({ key, value, headers }) => pack(key, value, headers ?? {}, maxRecordBytes)));
    const records = packed.flat();
    for (const batch of batchesOf(records, maxRecordBytes)) await this.send(topic, batch, options);
    if (isCompacted(topic)) await this.deleteReplacedChunks(topic, records);
  }

  private async send(topic: TopicName, records: readonly NewRecord[], { signal, gate }: AppendOptions): Promise<void> {
    for (let attempt = 0; ; attempt++) {
      await gate?.();
      if (signal?.aborted || this.closing.signal.aborted) throw new Interrupted(`A message for ${topic} was not written`);
      try {
        return await this.transport.append(topic, records);
      } catch (error) {
        if (!this.transport.isTransient(error) && !this.closing.signal.aborted) throw error;
        if (attempt % 15 === 0) this.logger?.warn({ topic, cause: (error as Error).message }, 'Cannot write; trying again');
        await sleep(Math.min(100 * 2 ** attempt, LONGEST_RETRY_WAIT_MS));
      }
    }
  }

  /** Compaction never replaces a chunk, as each has its own key. */
  private async deleteReplacedChunks(topic: TopicName, written: readonly NewRecord[]): Promise<void> {
    const replaced: string[] = [];
    for (const record of written.filter((each) => !isChunk(each))) {
      replaced.push(...(this.liveChunks.get(`${topic}/${record.key}`) ?? []));
      this.liveChunks.set(`${topic}/${record.key}`, chunkKeysOf(record));
    }
    await this.deleteKeys(topic, replaced);
    if (written.some(isChunk) && !this.sweptTopics.has(topic)) {
      this.sweptTopics.add(topic);
      this.sweep(topic).catch(() => this.sweptTopics.delete(topic));
    }
  }

  /** Deletes the chunks that earlier processes left behind. */
  private async sweep(topic: TopicName): Promise<void> {
    const oldChunks = new Set<string>();
    const listed = new Map<string, string[]>();
    const note = (record: StoredRecord): void => {
      if (!isChunk(record)) listed.set(record.key, chunkKeysOf(record));
      else if (!record.value) oldChunks.delete(record.key);
      else if (Date.now() - record.writtenAtMs > ABANDONED_AFTER_MS) oldChunks.add(record.key);
    };
    const onRecords = (records: readonly StoredRecord[]): Promise<number> => {
      records.forEach(note);
      return Promise.resolve(0);
    };
    await this.readToEnd((onFailure) => this.transport.follow([topic], { onRecords, onFailure }));
    for (const key of [...listed.values()].flat()) oldChunks.delete(key);
    await this.deleteKeys(topic, [...oldChunks]);
  }

  private async deleteKeys(topic: TopicName, keys: readonly string[]): Promise<void> {
    const deletions = keys.map((key) => ({ key, value: null, headers: {} }));
    for (const batch of batchesOf(deletions, this.transport.maxRecordBytes)) await this.send(topic, batch, {});
  }
}

/** Kafka's limit holds for a whole batch. One network to a batch makes it all or nothing, so that a retry repeats less. */
function batchesOf(records: readonly NewRecord[], maxBytes: number): NewRecord[][] {
  const batches: NewRecord[][] = [];
  const open = new Map<string, { batch: NewRecord[]; room: number }>();
  for (const record of records) {
    const size = (record.value?.length ?? 0) + record.key.length + JSON.stringify(record.headers).length + 32;
    let current = open.get(networkOfKey(record.key));
    if (!current || size > current.room) {
      current = { batch: [], room: maxBytes };
      open.set(networkOfKey(record.key), current);
      batches.push(current.batch);
    }
    current.batch.push(record);
    current.room -= size;
  }
  return batches;
}
