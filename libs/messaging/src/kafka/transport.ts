import type { ICustomPartitioner, Producer } from 'kafkajs';
import type { TopicName } from '#events';
import type { KafkaSettings } from '#settings';
import { partitionOf } from '../partitions.js';
import type {
  Group,
  Member,
  NewRecord,
  OwnershipListener,
  Reader,
  RecordSink,
  Transport,
  TransportLogger,
} from '../transport.js';
import { Connection } from './client.js';
import { Cluster } from './cluster.js';
import { registerCodecs } from './codecs.js';
import { explained } from './errors.js';
import { stopIdleTimers } from './idle-timer.js';
import { KafkaMember } from './member.js';
import { KafkaReader } from './reader.js';

/** Room for a record's key and headers, and for the batch around it. */
const OVERHEAD_BYTES = 4096;

const byNetwork: ICustomPartitioner =
  () =>
  ({ message, partitionMetadata }) =>
    partitionOf(String(message.key), partitionMetadata.length);

export class KafkaTransport implements Transport {
  readonly maxRecordBytes: number;
  private readonly cluster: Cluster;
  private readonly producer: Connection<Producer>;
  private readonly readers = new Set<Reader>();

  constructor(settings: KafkaSettings, logger?: TransportLogger) {
    registerCodecs();
    stopIdleTimers();
    this.maxRecordBytes = settings.maxMessageBytes - OVERHEAD_BYTES;
    this.cluster = new Cluster(settings, logger);
    // The log retries, as it alone knows whether the writer still owns the network.
    const config = { createPartitioner: byNetwork, allowAutoTopicCreation: false, retry: { retries: 0 } };
    this.producer = new Connection(() => this.cluster.newClient().producer(config));
  }

  async append(topic: TopicName, records: readonly NewRecord[]): Promise<void> {
    try {
      if ((await this.cluster.usable([topic])).length === 0) return;
      await this.producer.use((producer) =>
        producer.send({ topic: this.cluster.nameOf(topic), messages: [...records], acks: -1 }),
      );
    } catch (error) {
      throw this.isTransient(error) ? error : explained(error);
    }
  }

  isTransient(error: unknown): boolean {
    return this.cluster.isTransient(error);
  }

  follow(topics: readonly TopicName[], sink: RecordSink): Reader {
    const reader: Reader = new KafkaReader(this.cluster, topics, sink, () => this.readers.delete(reader));
    this.readers.add(reader);
    return reader;
  }

  join(group: Group, sink: RecordSink & OwnershipListener): Member {
    const member: Member = new KafkaMember(this.cluster, group, sink, () => this.readers.delete(member));
    this.readers.add(member);
    return member;
  }

  async close(): Promise<void> {
    await Promise.all([...this.readers].map((reader) => reader.stop()));
    await Promise.all([this.producer.close(), this.cluster.close()]);
  }
}
