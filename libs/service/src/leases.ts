import { Inject, Injectable } from '@nestjs/common';
import { isOptional, networkOfKey, type TopicName } from '#events';
import { isBehind, Log, serialOf, withSerial, type AppendOptions, type Member, type Message, type NewMessage } from '#messaging';
import type { NetworkSettings, Settings } from '#settings';
import { Scheduler } from './scheduler.js';
import { slotOf, Snapshots, type Restored } from './snapshots.js';
import { Supervisor } from './supervisor.js';
import { SETTINGS } from './tokens.js';

/** One process's hold on one network. Its writes are numbered, so that readers can skip one that lands late. */
export class Lease {
  readonly ending = new AbortController();
  /** Above every earlier holder's. It is 0 until their state has been read. */
  epoch = 0;
  /** By topic and key: the snapshot that was taken over. */
  readonly restored = new Map<string, Pick<Message, 'offset' | 'headers'>>();
  /** By topic and key: the snapshot that should be last there. */
  readonly latest = new Map<string, NewMessage>();
  private count = 0;

  number(topic: TopicName, { key, value, headers }: NewMessage): NewMessage {
    const message = { key, value, headers: withSerial(headers, { epoch: this.epoch, count: ++this.count }) };
    this.latest.set(slotOf({ topic, key }), message);
    return message;
  }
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
  private loss = new AbortController();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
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

  /** Holds a write back while networks are moving, and gives it up once the lease has ended. */
  fence(lease: Lease | undefined): AppendOptions {
    return { signal: lease?.ending.signal ?? AbortSignal.abort(), gate: async () => this.member?.settled() };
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
}
