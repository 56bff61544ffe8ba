import { setTimeout as sleep } from 'node:timers/promises';
import type { ConsumerConfig, ConsumerGroupJoinEvent, EachBatchPayload, PartitionAssigner } from 'kafkajs';
import { Ownership } from '../ownership.js';
import { partitionOf } from '../partitions.js';
import {
  Interrupted,
  type Group,
  type Member,
  type OwnershipListener,
  type RecordSink,
  type StoredRecord,
} from '../transport.js';
import { networkAssigner } from './assigner.js';
import type { Cluster } from './cluster.js';
import { rootCause } from './errors.js';
import { KafkaReader, type Session } from './reader.js';

/**
 * A member of a Kafka consumer group. It holds its networks on a lease: once the broker has not answered for a whole
 * session, another member may have them, so it lets them go without waiting to be told.
 */
export class KafkaMember extends KafkaReader implements Member {
  private readonly groupId: string;
  private readonly ownership: Ownership;
  private assigned = new Set<string>();
  private memberId?: string;
  private heardAtMs = 0;
  private isRebalancing = false;
  /** The last assignment, until the listener has taken it on. */
  private applying?: Promise<void>;
  private leaseCheck?: NodeJS.Timeout;
  /** By the session's own metadata, which kafkajs shows only to assigners. */
  private partitionsOf: (topic: string) => number = () => 0;

  constructor(
    cluster: Cluster,
    private readonly group: Group,
    sink: RecordSink & OwnershipListener,
    onStopped: () => void,
  ) {
    super(cluster, group.topics, sink, onStopped);
    this.groupId = cluster.settings.prefix + group.name;
    this.ownership = new Ownership(sink);
  }

  async settled(): Promise<void> {
    this.checkLease();
    while (this.isRebalancing) await sleep(20);
  }

  protected override isReading(): boolean {
    return this.isConnected && !this.applying;
  }

  protected override reads(place: string): boolean {
    return this.assigned.has(place);
  }

  protected override consumerConfig(): ConsumerConfig {
    const assigner: PartitionAssigner = (config) => {
      this.partitionsOf = (topic) => config.cluster.findTopicPartitionMetadata(topic).length;
      return networkAssigner(this.group.networks, () => this.ownership.networks, this.partitionsOf);
    };
    return { groupId: this.groupId, partitionAssigners: [assigner] };
  }

  protected override watch(session: Session): void {
    const { consumer } = session;
    consumer.on(consumer.events.HEARTBEAT, () => (this.heardAtMs = performance.now()));
    consumer.on(consumer.events.REBALANCING, () => (this.isRebalancing = !session.hasEnded));
    this.leaseCheck = setInterval(() => this.checkLease(), this.sessionMs / 10);
  }

  protected override onJoined(session: Session, { memberId, memberAssignment }: ConsumerGroupJoinEvent['payload']): void {
    const places = Object.entries(memberAssignment).flatMap(([name, partitions]) =>
      partitions.map((each) => `${this.topicOf(name)}/${each}`),
    );
    const [topic] = this.topics;
    const networks = this.group.networks.filter((id) =>
      places.includes(`${topic}/${partitionOf(id, this.partitionsOf(this.cluster.nameOf(topic)))}`),
    );
    // A new id means that the old one was expelled, and that others may have had these networks in between.
    const released = this.ownership.set(memberId === this.memberId ? this.ownership.networks : []);
    const taken = this.ownership.set(networks);
    const applying = Promise.all([released, taken, this.loadPositions()])
      .catch(session.end)
      .then(() => void (this.applying === applying && (this.applying = undefined)));
    this.applying = applying;
    this.assigned = new Set(places);
    this.memberId = memberId;
    this.heardAtMs = performance.now();
    this.isRebalancing = false;
  }

  protected override onSessionEnded(): Promise<void> {
    clearInterval(this.leaseCheck);
    const released = this.ownership.set([]);
    this.isRebalancing = false;
    return released;
  }

  protected override onHeartbeatFailed(session: Session, error: unknown): void {
    const { type } = rootCause(error);
    if (type === 'REBALANCE_IN_PROGRESS') this.heardAtMs = performance.now();
    if (type === 'UNKNOWN_MEMBER_ID' || type === 'ILLEGAL_GENERATION') session.end(error);
  }

  protected override async deliver(records: readonly StoredRecord[], payload: EachBatchPayload): Promise<void> {
    const { session } = this;
    await this.applying;
    if (session?.hasEnded || this.isStopped) throw new Interrupted('The member has left its group');
    const { topic, partition } = payload.batch;
    const offset = String(await this.sink.onRecords(records));
    // A position that cannot be stored only means that the records may be delivered again.
    await payload.commitOffsetsIfNecessary({ topics: [{ topic, partitions: [{ partition, offset }] }] }).catch(() => undefined);
  }

  private async loadPositions(): Promise<void> {
    this.positions.clear();
    // Reading has begun, and may already have passed a transaction's marker.
    for (const [place, offset] of await this.cluster.committedOffsets(this.groupId, this.topics)) {
      this.positions.set(place, Math.max(offset, this.positions.get(place) ?? 0));
    }
  }

  private checkLease(): void {
    if (!this.isConnected || this.isRebalancing || performance.now() - this.heardAtMs < this.sessionMs) return;
    this.session?.end(new Interrupted('The broker has not answered for a whole session'));
    this.ownership.set([]).catch((error: Error) => this.sink.onFailure(error));
  }
}
