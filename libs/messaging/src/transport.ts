import type { TopicName } from '#events';

export type Headers = Readonly<Record<string, string>>;

export interface NewRecord {
  readonly key: string;
  /** Null deletes the key from a compacted topic. */
  readonly value: Buffer | null;
  readonly headers: Headers;
}

export interface StoredRecord extends NewRecord {
  readonly topic: TopicName;
  readonly partition: number;
  readonly offset: number;
  /** Real time. */
  readonly writtenAtMs: number;
}

/** A topic and a key. Messages keep their order within one, and a compacted topic keeps the last. */
export const slotOf = ({ topic, key }: Pick<StoredRecord, 'topic' | 'key'>): string => `${topic}/${key}`;

export interface RecordSink {
  /** Takes records of one partition, in order, and gives the offset from which a successor must read. */
  onRecords(records: readonly StoredRecord[]): Promise<number>;
  /** Reading has stopped for good. */
  onFailure(error: Error): void;
}

export interface OwnershipListener {
  /** No record is delivered until this resolves. */
  onAssigned(networks: readonly string[]): Promise<void>;
  /** Called the moment that the networks are lost, even while records are being handled. */
  onRevoked(networks: readonly string[]): Promise<void>;
}

export interface Group {
  readonly name: string;
  readonly topics: readonly TopicName[];
  /** The networks to share out. Every member must give the same. */
  readonly networks: readonly string[];
}

export interface Reader {
  /** False while the broker is out of reach. The reader keeps trying. */
  readonly isConnected: boolean;
  /** Resolves once everything that was written before the call has been handled. */
  caughtUp(): Promise<void>;
  /** The number of records that wait to be handled. */
  lag(): Promise<number>;
  stop(): Promise<void>;
}

export interface Member extends Reader {
  /** Resolves once the group is not in the middle of moving networks. */
  settled(): Promise<void>;
}

/** Stores and delivers records. `Log` builds messages of any size on top. */
export interface Transport {
  readonly maxRecordBytes: number;
  /** Makes one attempt. Records for an optional topic that is missing are dropped. */
  append(topic: TopicName, records: readonly NewRecord[]): Promise<void>;
  /** Whether an error from `append` may pass with time. */
  isTransient(error: unknown): boolean;
  /** Reads every partition from its start. */
  follow(topics: readonly TopicName[], sink: RecordSink): Reader;
  /** Reads this member's share of the partitions, from where the group left off. */
  join(group: Group, sink: RecordSink & OwnershipListener): Member;
  close(): Promise<void>;
}

/** Work was cut short by a shutdown or by the loss of a network. Its message will be delivered again. */
export class Interrupted extends Error {
  override readonly name = 'Interrupted';
}

/** What the transports have to say. pino's logger fits. */
export interface TransportLogger {
  debug(fields: object, message: string): void;
  warn(fields: object, message: string): void;
}
