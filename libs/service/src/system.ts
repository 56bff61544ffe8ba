import type { Server } from 'node:http';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Type } from '@nestjs/common';
import type { DestinationStream } from 'pino';
import { collectDefaultMetrics } from 'prom-client';
import type { EventOf, ServiceName, TopicName } from '#events';
import {
  decodeEvent,
  EmbeddedTransport,
  encodeEvent,
  Interrupted,
  KafkaTransport,
  Log,
  MessageRejected,
  type Headers,
  type Message,
} from '#messaging';
import { secretsOf, type Settings } from '#settings';
import { ScaledClock, systemClock, type Clock } from '#time';
import type { ServiceDefinition } from './definition.js';
import type { Host } from './host.js';
import { createMonitoringServer, listen, type Condition } from './http.js';
import { createLogger, createScrubber } from './logger.js';
import { Metrics } from './metrics.js';
import { RunningService } from './running-service.js';
import { Activity, atMost } from './work.js';

export interface SystemOptions {
  /** In place of the clock that the settings give. */
  readonly clock?: Clock;
  /** Keeps the topics in memory, whatever the settings say. */
  readonly inMemory?: boolean;
  /** Where log lines go, in place of stdout. */
  readonly logTo?: DestinationStream;
}

function clockOf({ clock }: Settings): Clock {
  if (!clock) return systemClock;
  return new ScaledClock(Date.parse(clock.start) / 1000, clock.speed, clock.anchor ? Date.parse(clock.anchor) : Date.now());
}

function openLog(settings: Settings, { inMemory }: SystemOptions, logger: Host['logger']): Log {
  if (settings.kafka && !inMemory) return new Log(new KafkaTransport(settings.kafka, logger), logger);
  const path = inMemory ? ':memory:' : join(settings.dataDir, 'log.db');
  return new Log(new EmbeddedTransport({ path, maxTopicBytes: settings.service.maxTopicMegabytes * 2 ** 20 }), logger);
}

/** Any set of services in one process, on one log. */
export class System {
  readonly clock: Clock;
  readonly logger: Host['logger'];
  /** Hides secrets in a text. */
  readonly scrub: Host['scrub'];
  readonly metrics = new Metrics();
  /** The base URL of each server that listens. */
  readonly urls: Partial<Record<'publisher' | 'console' | 'monitoring', string>> = {};
  /** Resolves if a service cannot go on. Whoever started the system should then stop it. */
  readonly failed: Promise<Error>;

  private readonly host: Host;
  private readonly services: readonly RunningService[];
  private monitoring?: Server;
  private stopped?: Promise<void>;

  constructor(definitions: readonly ServiceDefinition[], settings: Settings, options: SystemOptions = {}) {
    this.scrub = createScrubber(secretsOf(settings));
    this.logger = createLogger(settings.service.logLevel, this.scrub, options.logTo);
    this.clock = options.clock ?? clockOf(settings);
    let announce!: (error: Error) => void;
    this.failed = new Promise((resolve) => (announce = resolve));
    const fail = (error: Error): void => {
      if (this.stopped) return;
      for (const service of this.services) service.markFailing(error);
      announce(error);
    };
    const { clock, logger, scrub, metrics, urls } = this;
    this.host = {
      settings,
      clock,
      logger,
      scrub,
      metrics,
      urls,
      fail,
      sideReaders: [],
      activity: new Activity(),
      log: openLog(settings, options, logger),
    };
    this.services = definitions.map((definition) => new RunningService(definition, this.host));
  }

  /** Resolves once every service is ready. If one cannot start, all are stopped. */
  async start(): Promise<this> {
    try {
      const failure = await Promise.race([this.failed, this.startServices()]);
      if (failure) throw failure;
      return this;
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  /** Resolves once every message has been handled, and all the work that followed from it has ended. */
  async idle(): Promise<void> {
    const { activity } = this.host;
    for (let seen = -1; seen !== activity.started;) {
      seen = activity.started;
      const readers = Promise.all([...this.services, ...this.host.sideReaders].map((reader) => reader.caughtUp()));
      await readers.catch(async (error: Error) => Promise.reject(await Promise.race([this.failed, nextTurn(error)])));
      await activity.settled();
      await nextTurn();
    }
  }

  /** Writes to a topic as a producer outside the system would. */
  publish<Name extends TopicName>(topic: Name, key: string, event: EventOf<Name>, headers?: Headers): Promise<void> {
    return this.host.activity.track(this.host.log.append(topic, [{ key, value: encodeEvent(topic, event), headers }]));
  }

  /** Hears a topic from its start, but for events that do not fit its schema. */
  observe<Name extends TopicName>(topic: Name, listener: (event: EventOf<Name>, message: Message) => void): void {
    const hear = (message: Message): void => {
      try {
        listener(decodeEvent(topic, message), message);
      } catch (error) {
        if (!(error instanceof MessageRejected)) throw error;
      }
    };
    const onMessages = (messages: readonly Message[]): Promise<void> => Promise.resolve(messages.forEach(hear));
    this.host.sideReaders.push(this.host.log.follow([topic], { onMessages, onFailure: this.host.fail }));
  }

  /** A provider or controller of one of the services. */
  get<Instance>(service: ServiceName, type: Type<Instance>): Instance {
    const running = this.services.find(({ definition }) => definition.name === service);
    if (!running) throw new Error(`The ${service} does not run here`);
    return running.get(type);
  }

  /** Lets the message in hand finish, gives up the networks, and closes the log. */
  stop(): Promise<void> {
    return (this.stopped ??= this.shutDown());
  }

  private async startServices(): Promise<undefined> {
    const { host, port } = this.host.settings.http.monitoring;
    if (port !== undefined) {
      collectDefaultMetrics({ register: this.metrics.registry });
      this.monitoring = createMonitoringServer(this.metrics, () => this.condition());
      this.urls.monitoring = await listen(this.monitoring, 'monitoring', { host, port });
    }
    const starters = [];
    for (const service of this.services) if (!this.stopped) starters.push(await service.create());
    try {
      await Promise.all(starters.map((start) => start()));
    } catch (error) {
      // A reader that fails interrupts those who wait for it, and gives the cause through `failed`.
      throw error instanceof Interrupted ? await Promise.race([this.failed, nextTurn(error)]) : error;
    }
    return undefined;
  }

  private condition(): Condition {
    const conditions = this.services.map((service) => service.condition);
    return {
      isLive: conditions.every(({ isLive }) => isLive),
      isReady: conditions.every(({ isReady }) => isReady),
      services: Object.fromEntries(conditions.flatMap(({ services }) => Object.entries(services))),
    };
  }

  private async shutDown(): Promise<void> {
    const { settings, activity, log, logger } = this.host;
    const patienceMs = (settings.service.shutdownSeconds * 1000) / 2;
    const stopService = (service: RunningService): Promise<void> =>
      service.stop().catch((error: unknown) => logger.error({ err: error }, 'A service did not stop cleanly'));
    const servicesStopped = Promise.all(this.services.map(stopService));
    await atMost(
      patienceMs,
      servicesStopped.then(() => activity.settled()),
    );
    // Closing the log interrupts any write that still waits for the broker.
    await atMost(patienceMs, Promise.all([log.close(), servicesStopped]));
    this.monitoring?.close().closeAllConnections();
  }
}

export function startSystem(
  definitions: readonly ServiceDefinition[],
  settings: Settings,
  options?: SystemOptions,
): Promise<System> {
  return new System(definitions, settings, options).start();
}
