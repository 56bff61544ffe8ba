import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type { Logger } from 'pino';
import type { EventOf, HealthEvent, Notification, ServiceName, TopicName } from '#events';
import { decodeEvent, type Headers } from '#messaging';
import { defaultCacheDir, type LoadOptions } from '#network';
import type { NetworkSettings, Settings } from '#settings';
import { MINUTE, type Clock, type Seconds } from '#time';
import { digest } from '#values';
import { consume, type SlowHandler } from './consume.js';
import type { Host } from './host.js';
import type { Metrics } from './metrics.js';
import { logFailure, Outbox } from './outbox.js';
import { share, type Share, type ShareListener } from './share.js';
import type { Tenures } from './tenures.js';
import { Turns } from './work.js';

export interface Notice extends Pick<Notification, 'network' | 'kind' | 'severity' | 'message' | 'planId' | 'commandId'> {
  readonly outageIds?: readonly string[];
  /** Notices that say the same on the same occasion share an id. Where not given, it is the minute. */
  readonly occasion?: string | number;
}

/** Everything that the shell offers a service. Inject it by its type. */
export class ServiceContext {
  readonly settings: Settings;
  readonly clock: Clock;
  /** Give each line its `network` and `outageIds`, so that an outage can be followed across services. */
  readonly logger: Logger;
  readonly metrics: Metrics;
  /** Hides secrets in a text that an operator will read. Logs and notifications pass through it by themselves. */
  readonly scrub: Host['scrub'];
  /** For prepared networks. */
  readonly cacheDir: string | undefined;
  readonly instance = `${hostname()}-${randomBytes(3).toString('hex')}`;
  /** Adds to each heartbeat. A `detail` says what is wrong. */
  describeHealth: () => Pick<HealthEvent, 'detail' | 'sources'> = () => ({});
  /** A reason here keeps the readiness probe failing. The service still answers the requests that reach it. */
  whyNotReady: () => string | undefined = () => undefined;

  private readonly turns = new Turns();
  private readonly outbox: Outbox;

  constructor(
    readonly service: ServiceName,
    private readonly host: Host,
    tenures: Tenures,
    /** Fires when the service begins to stop. */
    readonly stopping: AbortSignal,
  ) {
    ({ settings: this.settings, clock: this.clock, metrics: this.metrics, scrub: this.scrub } = host);
    this.logger = host.logger.child({ service, instance: this.instance });
    this.outbox = new Outbox(host, tenures, this.logger);
    this.cacheDir = process.env.STOPGAP_CACHE_DIR ? defaultCacheDir() : join(host.settings.dataDir, 'cache');
  }

  network(id: string): NetworkSettings {
    const network = this.settings.networks.find((each) => each.id === id);
    if (!network) throw new Error(`The settings have no network "${id}"`);
    return network;
  }

  /** For loading or stamping the inputs of a network. */
  loadOptions(network: string): LoadOptions {
    return { cacheDir: this.cacheDir, onStale: (message) => this.logger.warn({ network }, message) };
  }

  /** The base URL of a service that listens in this same process. */
  urlOf(service: ServiceName): string | undefined {
    return this.host.urls[service];
  }

  /**
   * Resolves once the event is stored, which may be long while the broker is away. Rejects with `Interrupted` at shutdown,
   * and for a compacted topic once the network has gone to another owner: let that error pass.
   */
  publish<Name extends TopicName>(topic: Name, key: string, event: EventOf<Name>, headers?: Headers): Promise<void> {
    return this.outbox.publish(topic, key, event, headers);
  }

  /** For an event that must not come late. Gives whether it was stored in time; if not, no further attempt is made. */
  async publishWithin<Name extends TopicName>(
    seconds: Seconds,
    topic: Name,
    key: string,
    event: EventOf<Name>,
  ): Promise<boolean> {
    const deadline = AbortSignal.timeout(seconds * 1000);
    const stored = this.outbox.publish(topic, key, event, {}, deadline).then(() => true);
    return Promise.race([stored, once(deadline, 'abort').then(() => false)]);
  }

  /** Publishes without waiting. While the broker is away, only the newest event of each key is kept. */
  publishLatest<Name extends TopicName>(topic: Name, key: string, event: EventOf<Name>, headers?: Headers): void {
    this.outbox.publishLatest(topic, key, event, headers);
  }

  /** The next owner of the network gets `state` back, if its definition restores `checkpoints`. */
  saveCheckpoint(network: string, state: unknown): Promise<void> {
    return this.publish('checkpoints', `${network}/${this.service}`, { version: 1, network, service: this.service, state });
  }

  /** The last event that can be read under each key of a compacted topic. */
  async readLatest<Name extends TopicName>(topic: Name): Promise<Map<string, EventOf<Name>>> {
    const latest = new Map<string, EventOf<Name>>();
    await this.host.log.read([topic], (message) => {
      try {
        latest.set(message.key, decodeEvent(topic, message));
      } catch (error) {
        this.logger.warn({ topic, offset: message.offset, reason: (error as Error).message }, 'Skipped a message');
      }
    });
    return latest;
  }

  /** Tells the operator, and writes a log line. */
  notify({ occasion, outageIds = [], ...notice }: Notice): Promise<void> {
    const { service, clock } = this;
    const content = { ...notice, service, message: this.scrub(notice.message), outageIds: [...outageIds] };
    const identity = [content.network, content.kind, content.message, outageIds, content.planId, content.commandId];
    const id = digest([service, identity, occasion ?? Math.floor(clock.now() / MINUTE)], 20);
    const { message, severity, ...fields } = notice;
    this.logger[severity === 'warning' ? 'warn' : severity]({ ...fields, outageIds }, message);
    return this.publish('notifications', notice.network, { version: 1, id, at: clock.now(), ...content });
  }

  /** Runs a task in turn with the event handlers. Do not await it from a handler, hook or tick: that waits for itself. */
  inTurn<Result>(task: () => Result | Promise<Result>): Promise<Result> {
    return this.host.activity.track(this.turns.take(task));
  }

  /** Work that no handler waits for. The system is not idle until it ends, and its failure is logged. */
  background(work: Promise<unknown>): void {
    this.host.activity.track(work).catch(logFailure(this.logger));
  }

  /** Ticks by the clock, in turn with the event handlers, until the service stops. Ticks that fall behind merge. */
  every(interval: Seconds, tick: () => void | Promise<void>): void {
    let isWaiting = false;
    const run = (): void | Promise<void> => {
      isWaiting = false;
      return this.stopping.aborted ? undefined : tick();
    };
    const cancel = this.clock.every(interval, () => {
      if (!isWaiting) this.background(this.inTurn(run));
      isWaiting = true;
    });
    this.stopping.addEventListener('abort', cancel);
  }

  /**
   * Hands each event of a topic to one of the processes that name `group`, out of turn with the handlers. `handle` may take
   * minutes. If `signal` fires before it ends, the event is delivered again.
   */
  consume<Name extends TopicName>(group: string, topic: Name, handle: SlowHandler<Name>): void {
    consume(this, this.host, group, topic, handle);
  }

  /** Gives each network to one of the replicas that name `group`. The listener runs in turn with the handlers. */
  share(group: string, listener: ShareListener = {}): Share {
    const shared = share(this, this.host, group, listener);
    this.host.sideReaders.push(shared.member);
    return shared;
  }
}
