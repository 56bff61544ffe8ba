import { Inject, Injectable } from '@nestjs/common';
import type { Logger } from 'pino';
import { isCompacted, isNumbered, isOptional, networkOfKey, type TopicName } from '#events';
import { compareSerials, isBehind, Log, serialOf, slotOf, withSerial } from '#messaging';
import type { Member, Message, NewMessage, Serial, StoredRecord } from '#messaging';
import type { NetworkSettings, Settings } from '#settings';
import { Scheduler } from './scheduler.js';
import { Snapshots, type Restored } from './snapshots.js';
import { Supervisor } from './supervisor.js';
import { LOGGER, SETTINGS } from './tokens.js';

/** One process's hold on one network. */
export class Lease {
  readonly ending = new AbortController();
  /** Above every earlier holder's. It is 0 until their state has been read. */
  epoch = 0;
  /** How many writes have been numbered. */
  count = 0;
  /** By slot: the snapshot that was taken over. */
  readonly restored = new Map<string, Pick<Message, 'offset' | 'headers'>>();
  /** By slot: the snapshot that should be last there. */
  readonly latest = new Map<string, NewMessage>();
}

/** `onAssigned` and `onRevoked` run on the `Scheduler`'s queue. */
export interface GroupOptions {
  readonly name: string;
  readonly topics?: readonly TopicName[];
  readonly restores?: readonly TopicName[];
  /** Its messages may take minutes, so the system counts as idle without them. */
  readonly isSlow?: boolean;
  onAssigned(network: NetworkSettings, restored: Restored): void | Promise<void>;
  onRevoked?(network: string): Promise<void>;
  /** `lost` fires if a network is lost meanwhile. Throw `Interrupted` then, and the messages are delivered again. */
  onMessages?(messages: readonly Message[], lost: AbortSignal): Promise<void>;
}

/**
 * The networks that a consumer group has given to this process. Only their holder writes to their compacted topics, so that
 * a former owner cannot undo the next one's work. A service joins one group; a replica does so for work that only one may do.
 */
@Injectable()
export class Leases {
  member?: Member;
  private readonly byNetwork = new Map<string, Lease>();
  /** By slot: the serial of the record that is last in the topic, and the highest there. */
  private readonly ends = new Map<string, { topic: TopicName; last: Serial; highest: Serial }>();
  private loss = new AbortController();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly log: Log,
    private readonly snapshots: Snapshots,
    private readonly scheduler: Scheduler,
    private readonly supervisor: Supervisor,
  ) {}

  /** The lease on the network that a message's key is about. */
  find(key: string): Lease | undefined {
    const lease = this.byNetwork.get(networkOfKey(key));
    return lease?.epoch ? lease : undefined;
  }

  /**
   * Numbers a holder's write, so that readers can skip one that lands late. A write to a compacted topic waits while
   * networks are moving, and is given up once the lease has ended.
   */
  write(lease: Lease | undefined, topic: TopicName, message: NewMessage, signal?: AbortSignal): Promise<void> {
    const { key, value, headers } = message;
    if (lease && isNumbered(topic)) {
      message = { key, value, headers: withSerial(headers, { epoch: lease.epoch, count: ++lease.count }) };
      lease.latest.set(slotOf({ topic, key }), message);
    }
    if (!isCompacted(topic)) return this.supervisor.track(this.log.append(topic, [message], { signal }));
    const fence = { signal: lease?.ending.signal ?? AbortSignal.abort(), gate: async () => this.member?.settled() };
    return this.supervisor.track(this.log.append(topic, [message], fence));
  }

  join(group: GroupOptions): Member {
    if (this.member) throw new Error(`The service cannot join ${group.name}, as it is in a consumer group already`);
    // A group is formed around topics, so one that needs none, or only ones that may be missing, also names a quiet topic.
    const wanted = group.topics ?? [];
    const topics: readonly TopicName[] = wanted.every(isOptional) ? ['commands', ...wanted] : wanted;
    const isNew = (message: Message): boolean => {
      const restored = this.find(message.key)?.restored.get(slotOf(message));
      return !restored || (message.offset > restored.offset && !isBehind(message, serialOf(restored)));
    };
    this.member = this.log.join(
      { name: group.name, topics, networks: this.settings.networks.map(({ id }) => id) },
      {
        onMessages: async (messages) => group.onMessages?.(messages.filter(isNew), this.loss.signal),
        onAssigned: (networks) => this.acquire(networks, group),
        onRevoked: (networks) => this.release(networks, group),
        onFailure: this.supervisor.fail,
      },
    );
    // What a group restores and does not read is what it writes.
    const written = group.restores?.filter((topic) => !wanted.includes(topic)) ?? [];
    if (written.length > 0) this.supervisor.readers.push(this.log.watch(written, this.supervisor.fail, this.repair));
    if (!group.isSlow) this.supervisor.readers.push(this.member);
    return this.member;
  }

  private async acquire(ids: readonly string[], group: GroupOptions): Promise<void> {
    const pending = this.settings.networks.filter(({ id }) => ids.includes(id)).map((each) => [each, new Lease()] as const);
    for (const [{ id }, lease] of pending) this.byNetwork.set(id, lease);
    const restore = await this.snapshots.read(group.restores ?? []);
    for (const [network, lease] of pending) {
      await this.scheduler.enqueue(() => {
        if (lease.ending.signal.aborted || this.scheduler.stopping.aborted) return;
        lease.epoch = this.log.nextEpoch();
        const restored = restore(network.id, (message, isNewest) => {
          lease.restored.set(slotOf(message), { offset: message.offset, headers: message.headers });
          // A newer one that cannot be read here may be a later release's, and is not to be written over.
          if (isNewest) lease.latest.set(slotOf(message), message);
        });
        return group.onAssigned(network, restored);
      });
      this.repair([]);
    }
  }

  private release(ids: readonly string[], group: GroupOptions): Promise<void> {
    this.loss.abort();
    this.loss = new AbortController();
    for (const id of ids) {
      this.byNetwork.get(id)?.ending.abort();
      this.byNetwork.delete(id);
    }
    return this.scheduler.enqueue(async () => {
      for (const id of ids) await group.onRevoked?.(id);
    });
  }

  /** Readers skip a write that lands late, but compaction would keep that one alone, so the holder writes its own again. */
  private readonly repair = (stored: readonly StoredRecord[]): void => {
    for (const record of stored) {
      const [slot, last] = [slotOf(record), serialOf(record)];
      const before = this.ends.get(slot)?.highest;
      // A record with no serial is another producer's, whose word stands.
      if (!last) this.ends.delete(slot);
      else this.ends.set(slot, { topic: record.topic, last, highest: before && isBehind(record, before) ? before : last });
    }
    for (const lease of this.byNetwork.values()) {
      for (const [slot, message] of lease.latest) {
        const [end, own] = [this.ends.get(slot), serialOf(message)];
        // A later epoch is a successor's, of whom this process is yet to hear.
        if (!end || !own || end.highest.epoch > lease.epoch) continue;
        const isOnItsWay = compareSerials(end.highest, own) < 0;
        if (isOnItsWay || compareSerials(end.last, own) === 0) continue;
        this.logger.warn({ topic: end.topic, key: message.key }, 'A write landed late, so the snapshot is written again');
        this.scheduler.background(this.write(lease, end.topic, message));
      }
    }
  };
}
