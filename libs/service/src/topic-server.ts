import { Inject, Injectable, type BeforeApplicationShutdown } from '@nestjs/common';
import { Server, type CustomTransportStrategy } from '@nestjs/microservices';
import type { Counter } from 'prom-client';
import { isObservable, lastValueFrom } from 'rxjs';
import { isCompacted, isFromAgency, networkOfKey, topicNames, type TopicName } from '#events';
import { decodeInSteps, Interrupted, Log, MessageRejected, type Message, type Reader } from '#messaging';
import type { Settings } from '#settings';
import { Hooks } from './hooks.js';
import { Leases } from './leases.js';
import { Metrics } from './metrics.js';
import { Notifier } from './notifier.js';
import { Scheduler } from './scheduler.js';
import { RecentMessages } from './snapshots.js';
import { Supervisor } from './supervisor.js';
import { ServiceInfo, SETTINGS } from './tokens.js';

/** The `@Ctx()` of an event. */
export interface Delivery extends Omit<Message, 'value' | 'fault'> {
  /** The id of a network in the settings; for `health`, empty. */
  readonly network: string;
  /** False for what is read before the service has caught up. */
  readonly isLive: boolean;
}

/**
 * Nest's transport over the log: the pattern of an `@EventPattern` is a topic. The stock Kafka transport cannot keep a
 * network's topics with one owner, restore its state first, or keep its place in the group during a slow handler.
 */
@Injectable()
export class TopicServer extends Server implements CustomTransportStrategy, BeforeApplicationShutdown {
  override readonly propagatesEventHandlerErrors = true;
  reader?: Reader;
  private isLive = false;
  /** A replica that is catching up needs only the last snapshot of each key. */
  private readonly backlog = new RecentMessages();
  private readonly handled: Counter<'service' | 'topic' | 'result'>;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly service: ServiceInfo,
    private readonly log: Log,
    private readonly leases: Leases,
    private readonly hooks: Hooks,
    private readonly notifier: Notifier,
    private readonly scheduler: Scheduler,
    private readonly supervisor: Supervisor,
    metrics: Metrics,
  ) {
    super();
    this.handled = metrics.counter('messages_total', 'Messages read', ['service', 'topic', 'result']);
  }

  /** Calls back once the service has caught up. */
  listen(done: (error?: unknown) => void): void {
    this.catchUp([...this.messageHandlers.keys()] as TopicName[]).then(() => done(), done);
  }

  /** Lets the message in hand finish. Providers keep what it needs until `onApplicationShutdown`. */
  async beforeApplicationShutdown(): Promise<void> {
    await Promise.all([...new Set([this.reader, this.leases.member])].map(async (reader) => reader?.stop()));
    for (const { id } of this.settings.networks) await this.scheduler.enqueue(() => this.hooks.revoke(id));
  }

  close(): void {}

  on(): never {
    throw new Error('The transport has no events of its own');
  }

  unwrap<Broker>(): Broker {
    return this.log as Broker;
  }

  private async catchUp(topics: TopicName[]): Promise<void> {
    const { hooks, scheduler } = this;
    const unknown = topics.find((pattern) => !topicNames.includes(pattern));
    if (unknown) throw new Error(`@EventPattern('${unknown}') names no topic`);
    this.reader = this.service.role === 'owner' ? this.readAsOwner(topics) : await this.readAsReplica(topics);
    await this.reader.caughtUp();
    await scheduler.enqueue(async () => {
      for (const newestFirst of this.backlog.values()) for (const message of newestFirst) if (await this.handle(message)) break;
      this.backlog.clear();
      for (const hook of hooks.all) await hook.onBatchEnd?.();
      this.isLive = true;
      for (const hook of hooks.all) await hook.onCaughtUp?.();
    });
  }

  private readAsOwner(topics: TopicName[]): Reader {
    const { name, restores = [] } = this.service;
    this.scheduler.stopping.throwIfAborted();
    const [onAssigned, onRevoked] = [this.hooks.assign.bind(this.hooks), this.hooks.revoke.bind(this.hooks)];
    return this.leases.join({ name, topics, restores, onAssigned, onRevoked, onMessages: this.deliver });
  }

  private async readAsReplica(topics: TopicName[]): Promise<Reader> {
    for (const network of this.settings.networks) {
      await this.scheduler.enqueue(() => this.hooks.assign(network, {}));
      this.scheduler.stopping.throwIfAborted();
    }
    const reader = this.log.follow(topics, { onMessages: this.deliver, onFailure: this.supervisor.fail });
    this.supervisor.readers.push(reader);
    return reader;
  }

  private readonly deliver = (messages: readonly Message[], lost?: AbortSignal): Promise<void> =>
    this.scheduler.enqueue(async () => {
      for (const message of messages) {
        if (lost?.aborted) throw new Interrupted('The network has gone to another owner');
        if (this.isRereading && isCompacted(message.topic)) this.backlog.add(message);
        else await this.handle(message);
      }
      for (const hook of this.hooks.all) await hook.onBatchEnd?.();
    });

  private get isRereading(): boolean {
    return this.service.role === 'replica' && !this.isLive;
  }

  /** Hands a message to its controller. One that fails is set aside, lest it block its partition, and this gives false. */
  private async handle(message: Message): Promise<boolean> {
    const { value: _value, fault: _fault, ...record } = message;
    const { topic, key, partition } = record;
    const [handler, network] = [this.messageHandlers.get(topic), this.networkOf(message)];
    // The history of a network that has left the settings is no fault.
    if (!handler || (network === undefined && !isFromAgency(topic) && !this.isLive)) return true;
    try {
      if (network === undefined) throw new MessageRejected(`Its key "${key}" is not the id of a network in the settings`);
      if (network !== '' && !this.hooks.assigned.has(network)) {
        const advice = 'Produce with the murmur2 partitioner';
        throw new MessageRejected(`It is in partition ${partition}, which is not the one for its key. ${advice}`);
      }
      const delivery: Delivery = { ...record, network, isLive: this.isLive };
      const result: unknown = await handler(await decodeInSteps(topic, message), delivery);
      if (isObservable(result)) await lastValueFrom(result, { defaultValue: undefined });
      this.handled.inc({ service: this.service.name, topic, result: 'handled' });
      return true;
    } catch (error) {
      if (error instanceof Interrupted) throw error;
      this.handled.inc({ service: this.service.name, topic, result: 'rejected' });
      await this.notifier.setAside(message, error, this.isRereading, network);
      return false;
    }
  }

  /**
   * An agency's producer may key its alerts as it likes, so long as there is only one network that they can be about.
   * Ingest names the network in a header: during a rollout it may know of one that this process does not.
   */
  private networkOf({ topic, key, headers }: Message): string | undefined {
    const { networks } = this.settings;
    if (topic === 'health') return '';
    if (networks.some(({ id }) => id === networkOfKey(key))) return networkOfKey(key);
    return isFromAgency(topic) && networks.length === 1 && headers.network !== key ? networks[0].id : undefined;
  }
}
