import type { TopicName } from '#events';
import { MEGABYTE } from '#files';
import type { Group, Member, NewRecord, OwnershipListener, Reader, RecordSink, Transport } from '../transport.js';
import { EmbeddedMember } from './member.js';
import { EmbeddedReader } from './reader.js';
import { isTransient, Store } from './store.js';

export interface EmbeddedOptions {
  /** A file, or `:memory:` for a log that ends with the process. */
  readonly path: string;
  /** The most that a topic keeps, unless it is compacted. */
  readonly maxTopicBytes?: number;
  readonly maxRecordBytes?: number;
}

/** A durable log in one SQLite file, for a single machine with no broker. */
export class EmbeddedTransport implements Transport {
  readonly maxRecordBytes: number;
  readonly isTransient = isTransient;
  private readonly store: Store;
  private readonly readers = new Set<EmbeddedReader>();

  constructor({ path, maxTopicBytes = 64 * MEGABYTE, maxRecordBytes = 16 * MEGABYTE }: EmbeddedOptions) {
    this.store = new Store(path, maxTopicBytes);
    this.maxRecordBytes = maxRecordBytes;
  }

  append(topic: TopicName, records: readonly NewRecord[]): Promise<void> {
    this.store.append(topic, records);
    for (const reader of this.readers) reader.wake();
    return Promise.resolve();
  }

  follow(topics: readonly TopicName[], sink: RecordSink): Reader {
    const reader: EmbeddedReader = new EmbeddedReader(this.store, topics, sink, () => this.readers.delete(reader));
    this.readers.add(reader);
    return reader;
  }

  join(group: Group, sink: RecordSink & OwnershipListener): Member {
    const member: EmbeddedMember = new EmbeddedMember(this.store, group, sink, () => this.readers.delete(member));
    this.readers.add(member);
    return member;
  }

  async close(): Promise<void> {
    await Promise.all([...this.readers].map((reader) => reader.stop()));
    this.store.close();
  }
}
