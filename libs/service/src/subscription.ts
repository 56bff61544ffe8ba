import { isCompacted, type TopicName } from '#events';
import { decodeEvent, Interrupted, isBehind, serialOf, type Message, type Reader, type Serial } from '#messaging';
import type { ServiceContext } from './context.js';
import type { Restored, ServiceDefinition, ServiceHooks } from './definition.js';
import type { Dispatcher } from './dispatcher.js';
import type { Host } from './host.js';
import { Repair } from './repair.js';
import { QUIET_TOPICS } from './share.js';
import type { Tenure, Tenures } from './tenures.js';

/** How many snapshots of a key to fall back through, should the newest be unreadable. */
const FALLBACKS = 4;

/** The last few messages under each key, newest first. */
class Snapshots {
  readonly byKey = new Map<string, Message[]>();

  add(message: Message): void {
    const slot = `${message.topic}/${message.key}`;
    this.byKey.set(slot, [message, ...(this.byKey.get(slot) ?? [])].slice(0, FALLBACKS));
  }

  of(topic: TopicName, key: string): Message[] {
    return this.byKey.get(`${topic}/${key}`) ?? [];
  }
}

async function unlessInterrupted(task: () => void | Promise<void>): Promise<void> {
  try {
    await task();
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
  }
}

export interface SubscriptionParts {
  readonly definition: ServiceDefinition;
  readonly host: Host;
  readonly context: ServiceContext;
  readonly tenures: Tenures;
  readonly dispatcher: Dispatcher;
  readonly hooks: readonly ServiceHooks[];
  /** Runs before a network is loaded. */
  readonly beforeLoading: (network: string) => Promise<void>;
}

/** Feeds a service from the log, as an owner or as a replica. */
export class Subscription {
  reader?: Reader;
  private isLive = false;
  private backlog = new Snapshots();
  /** By topic and key: the snapshot that `onNetworkAssigned` was given. */
  private readonly restored = new Map<string, { offset: number; serial?: Serial }>();
  private readonly repair: Repair;
  private readonly assigned = new Set<string>();
  /** By network: fires if it is lost before it has been taken on. */
  private readonly lossWatches = new Map<string, AbortController>();
  /** Rises with each loss of networks, which voids whatever was read before it. */
  private losses = 0;
  private readonly networks: readonly string[];

  constructor(private readonly parts: SubscriptionParts) {
    this.networks = parts.host.settings.networks.map(({ id }) => id);
    this.repair = new Repair(parts.host, parts.tenures, parts.context.logger);
  }

  /** Resolves once the service has caught up. */
  async start(topics: readonly TopicName[]): Promise<void> {
    const { definition, host, context, tenures, hooks } = this.parts;
    const sink = { onMessages: (messages: readonly Message[]) => this.deliver(messages), onFailure: host.fail };
    if (definition.role === 'owner') {
      const group = {
        name: definition.name,
        topics: topics.length > 0 ? topics : QUIET_TOPICS,
        networks: this.networks,
      };
      const listener = { onAssigned: this.assign.bind(this), onRevoked: this.revoke.bind(this) };
      this.reader = tenures.member = host.log.join(group, { ...sink, ...listener });
      const written = definition.restores?.filter((topic) => !topics.includes(topic)) ?? [];
      if (written.length > 0) this.repair.watch(written);
    } else {
      await this.assign(this.networks);
      this.reader = host.log.follow(topics, sink);
    }
    await this.reader.caughtUp();
    // A standby may load networks that it does not hold.
    await Promise.all(this.networks.map(this.parts.beforeLoading));
    await context.inTurn(async () => {
      await this.deliverBacklog();
      this.isLive = true;
      for (const hook of hooks) await hook.onCaughtUp?.();
    });
  }

  async stop(): Promise<void> {
    await this.reader?.stop();
    await this.revoke(this.networks);
  }

  private deliver(messages: readonly Message[]): Promise<void> {
    const { definition, context, dispatcher, hooks } = this.parts;
    const { losses } = this;
    return context.inTurn(async () => {
      const isRepeat = definition.role === 'replica' && !this.isLive;
      for (const message of messages) {
        if (this.losses !== losses) throw new Interrupted('The network has gone to another owner');
        const restored = this.restored.get(`${message.topic}/${message.key}`);
        if (restored && (message.offset <= restored.offset || isBehind(message, restored.serial))) continue;
        if (isRepeat && isCompacted(message.topic)) this.backlog.add(message);
        else await dispatcher.dispatch(message, { isLive: this.isLive, isRepeat });
      }
      for (const hook of hooks) await hook.onBatchEnd?.();
    });
  }

  /** A replica that is catching up needs only the last snapshot of each key. */
  private async deliverBacklog(): Promise<void> {
    const { byKey } = this.backlog;
    this.backlog = new Snapshots();
    for (const candidates of byKey.values()) {
      for (const message of candidates)
        if (await this.parts.dispatcher.dispatch(message, { isLive: false, isRepeat: true })) break;
    }
    for (const hook of this.parts.hooks) await hook.onBatchEnd?.();
  }

  private async assign(networks: readonly string[]): Promise<void> {
    const { definition, host, context, tenures, hooks, beforeLoading } = this.parts;
    const pending = networks.map((network) => ({ network, isLost: this.watchForLoss(network) }));
    const snapshots = new Snapshots();
    if (definition.restores?.length) await host.log.read(definition.restores, (message) => snapshots.add(message));
    for (const { network, isLost } of pending) {
      await beforeLoading(network);
      await context.inTurn(async () => {
        if (isLost.aborted || context.stopping.aborted) return;
        const epoch = host.log.nextEpoch();
        // Replicas hold every network at once, so whichever writes last must outrank the others.
        const tenure = tenures.begin(network, () => (definition.role === 'owner' ? epoch : host.log.nextEpoch()));
        this.assigned.add(network);
        const restored = this.restore(network, tenure, snapshots);
        this.repair.check();
        for (const hook of hooks) await unlessInterrupted(() => hook.onNetworkAssigned?.(context.network(network), restored));
        context.logger.info({ network }, 'Took on a network');
      });
    }
  }

  private revoke(networks: readonly string[]): Promise<void> {
    const { context, tenures, hooks } = this.parts;
    this.losses++;
    for (const network of networks) {
      tenures.end(network);
      this.lossWatches.get(network)?.abort();
    }
    return context.inTurn(async () => {
      for (const network of networks.filter((id) => this.assigned.delete(id))) {
        for (const hook of hooks) await unlessInterrupted(() => hook.onNetworkRevoked?.(network));
        context.logger.info({ network }, 'Gave up a network');
      }
    });
  }

  private watchForLoss(network: string): AbortSignal {
    const watch = new AbortController();
    this.lossWatches.set(network, watch);
    return watch.signal;
  }

  private restore(network: string, tenure: Tenure, snapshots: Snapshots): Restored {
    const { definition, context } = this.parts;
    const restored: Record<string, unknown> = {};
    for (const topic of definition.restores ?? []) {
      const key = topic === 'checkpoints' ? `${network}/${definition.name}` : network;
      this.restored.delete(`${topic}/${key}`);
      for (const [age, message] of snapshots.of(topic, key).entries()) {
        try {
          restored[topic] = decodeEvent(topic, message);
          this.restored.set(`${topic}/${key}`, { offset: message.offset, serial: serialOf(message) });
          // A newer one that cannot be read here may be a later release's, and is not to be written over.
          if (age === 0) tenure.keep(topic, message);
          break;
        } catch (error) {
          context.logger.warn({ network, topic, offset: message.offset, reason: (error as Error).message }, 'Skipped a message');
        }
      }
    }
    return restored;
  }
}
