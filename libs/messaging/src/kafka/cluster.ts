import kafkajs, { type Admin, type Kafka } from 'kafkajs';
import { isCompacted, isOptional, topicNames, topics, type Topic, type TopicName } from '#events';
import { InputError } from '#files';
import type { KafkaSettings } from '#settings';
import type { TransportLogger } from '../transport.js';
import { clientFactory, Connection } from './client.js';
import { isRefusedEntry, isTransient, rootCause } from './errors.js';

const HOUR_MS = 3_600_000;
/** With this many, a write can wait for two copies and still go through while one broker is down. */
const SAFE_REPLICAS = 3;

/** Short segments let the broker drop old records soon, which keeps a service's start quick. */
function configOf(topic: TopicName, replicas: number): Record<string, string | number> {
  const { keeps }: Topic = topics[topic];
  const common = {
    'segment.ms': HOUR_MS,
    'segment.bytes': 64 * 2 ** 20,
    'min.insync.replicas': replicas >= SAFE_REPLICAS ? 2 : 1,
  };
  if (keeps === 'latest') return { ...common, 'cleanup.policy': 'compact', 'min.compaction.lag.ms': 60_000 };
  return { ...common, 'cleanup.policy': 'delete', 'retention.ms': keeps.hours * HOUR_MS };
}

/** Offsets by `topic/partition`. */
export type Offsets = Map<string, number>;

/** The offset of a partition's first record, and the one after its last. */
export interface Range {
  readonly place: string;
  readonly low: number;
  readonly high: number;
}

/** The names, topics and offsets of one Kafka cluster. */
export class Cluster {
  readonly newClient: () => Kafka;
  private readonly admin: Connection<Admin>;
  /** Undefined until the broker has been asked. */
  private present?: ReadonlySet<TopicName>;
  private readonly warnedOf = new Set<TopicName>();
  private hasBeenLetIn = false;
  private preparing?: Promise<void>;
  private refusal = 'kafka.createTopics is off';

  constructor(
    readonly settings: KafkaSettings,
    readonly logger?: TransportLogger,
  ) {
    this.newClient = clientFactory(settings, logger);
    this.admin = new Connection(() => this.newClient().admin());
  }

  nameOf(topic: TopicName): string {
    return this.settings.topics[topic] ?? this.settings.prefix + topic;
  }

  /**
   * At start, a refused password or certificate is a mistake in the settings. Later it is a fault of the day, such as a
   * certificate that has expired, and a process that ended over it could not start again until that is mended.
   */
  isTransient(error: unknown): boolean {
    return isTransient(error) || (this.hasBeenLetIn && isRefusedEntry(error));
  }

  /**
   * Gives the topics less optional ones that are missing, and throws if another is. Optional ones come last, because an older
   * member of a group may lack them. The first call creates every missing topic, where that is allowed.
   */
  async usable(wanted: readonly TopicName[]): Promise<TopicName[]> {
    const needed = wanted.filter((topic) => !isOptional(topic));
    const missing = (): string[] => needed.filter((topic) => !this.present?.has(topic)).map((topic) => this.nameOf(topic));
    if (!this.present || missing().length > 0)
      await (this.preparing ??= this.admin.use((admin) => this.prepare(admin)).finally(() => (this.preparing = undefined)));
    if (missing().length > 0) throw new InputError(`${this.describeLack(missing().join(', '))}. See docs/reference/events.md.`);
    return [...needed, ...wanted.filter((topic) => isOptional(topic) && this.hasOrWarn(topic))];
  }

  ranges(of: readonly TopicName[]): Promise<Range[]> {
    return this.admin.use(async (admin) => {
      const ranges = await Promise.all(of.map((topic) => admin.fetchTopicOffsets(this.nameOf(topic))));
      return ranges.flatMap((partitions, index) =>
        partitions.map(({ partition, low, high }) => ({
          place: `${of[index]}/${partition}`,
          low: Number(low),
          high: Number(high),
        })),
      );
    });
  }

  async committedOffsets(groupId: string, of: readonly TopicName[]): Promise<Offsets> {
    const stored = await this.admin.use((admin) =>
      admin.fetchOffsets({ groupId, topics: of.map((topic) => this.nameOf(topic)) }),
    );
    const topicOf = (name: string): TopicName | undefined => of.find((topic) => this.nameOf(topic) === name);
    return new Map(
      stored.flatMap(({ topic, partitions }) =>
        partitions.map(({ partition, offset }) => [`${topicOf(topic)}/${partition}`, Number(offset)] as const),
      ),
    );
  }

  close(): Promise<void> {
    return this.admin.close();
  }

  private hasOrWarn(topic: TopicName): boolean {
    if (this.present?.has(topic)) return true;
    const message = `${this.describeLack(this.nameOf(topic))}. It runs without that topic until you create it and restart`;
    if (!this.warnedOf.has(topic)) this.logger?.warn({ topic: this.nameOf(topic) }, message);
    this.warnedOf.add(topic);
    return false;
  }

  private describeLack(names: string): string {
    return `Kafka has no topic ${names}, and Stopgap cannot create any: ${this.refusal}`;
  }

  private async prepare(admin: Admin): Promise<void> {
    const listed = await admin.listTopics();
    this.hasBeenLetIn = true;
    const existing = topicNames.filter((topic) => listed.includes(this.nameOf(topic)));
    const missing = topicNames.filter((topic) => !existing.includes(topic));
    await this.warnOfLostSnapshots(admin, existing.filter(isCompacted));
    const created = this.settings.createTopics && missing.length > 0 && (await this.create(admin, missing));
    this.present = new Set([...(this.present ?? []), ...(created ? topicNames : existing)]);
  }

  /** All get one number of partitions, so that a network has the same partition in each. */
  private async create(admin: Admin, missing: readonly TopicName[]): Promise<boolean> {
    const { brokers } = await admin.describeCluster();
    const { partitions, replicationFactor = Math.min(SAFE_REPLICAS, brokers.length) } = this.settings;
    if (this.settings.replicationFactor === undefined && replicationFactor < SAFE_REPLICAS) {
      const advice = 'Topics get one copy for each broker that is up. If the cluster has more, set kafka.replicationFactor';
      this.logger?.warn({ replicationFactor }, advice);
    }
    try {
      await admin.createTopics({
        waitForLeaders: false,
        topics: missing.map((topic) => ({
          topic: this.nameOf(topic),
          numPartitions: partitions,
          replicationFactor,
          configEntries: Object.entries(configOf(topic, replicationFactor)).map(([name, value]) => ({
            name,
            value: String(value),
          })),
        })),
      });
      return true;
    } catch (error) {
      if (isTransient(error) && rootCause(error).type !== 'POLICY_VIOLATION') throw error;
      this.refusal = rootCause(error).message;
      return false;
    }
  }

  private async warnOfLostSnapshots(admin: Admin, compacted: readonly TopicName[]): Promise<void> {
    if (compacted.length === 0) return;
    const type = kafkajs.ConfigResourceTypes.TOPIC;
    const resources = compacted.map((topic) => ({ type, name: this.nameOf(topic), configNames: ['cleanup.policy'] }));
    // Not every user may describe a topic.
    const described = await admin.describeConfigs({ resources, includeSynonyms: false }).catch(() => ({ resources: [] }));
    for (const { resourceName, configEntries } of described.resources) {
      if (configEntries[0]?.configValue === 'compact') continue;
      this.logger?.warn({ topic: resourceName }, 'Set cleanup.policy=compact on this topic, or its state will expire');
    }
  }
}
