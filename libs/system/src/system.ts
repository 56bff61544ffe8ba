import 'reflect-metadata';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { join } from 'node:path';
import type { DynamicModule, NestApplicationOptions, Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { DestinationStream, Logger } from 'pino';
import { collectDefaultMetrics } from 'prom-client';
import { throwError } from 'rxjs';
import type { EventOf, ServiceName, TopicName } from '#events';
import { decodeEvent, EmbeddedTransport, encodeEvent, KafkaTransport, Log, MessageRejected } from '#messaging';
import type { Headers, Message } from '#messaging';
import { atMost, Health, Metrics, Secrets, ServiceInfo, Supervisor, TopicServer } from '#service';
import { CLOCK, LOGGER, SETTINGS, URLS, type Urls } from '#service';
import { secretsOf, type Settings } from '#settings';
import { ScaledClock, systemClock, type Clock } from '#time';
import { answerProbe, createMonitoringServer, listen, sendJson } from './http.js';
import { asNestLogger, createLogger } from './logger.js';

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

function openLog(settings: Settings, { inMemory }: SystemOptions, logger: Logger): Log {
  if (settings.kafka && !inMemory) return new Log(new KafkaTransport(settings.kafka, logger), logger);
  const path = inMemory ? ':memory:' : join(settings.dataDir, 'log.db');
  return new Log(new EmbeddedTransport({ path, maxTopicBytes: settings.service.maxTopicMegabytes * 2 ** 20 }), logger);
}

/** Any set of services in one process, on one log. Each is a Nest application of its own. */
export class System {
  readonly clock: Clock;
  readonly logger: Logger;
  readonly secrets: Secrets;
  readonly metrics = new Metrics();
  readonly urls: Urls = {};
  private readonly supervisor = new Supervisor();
  /** Resolves if a service cannot go on. Whoever started the system should then stop it. */
  readonly failed = this.supervisor.failed;
  private readonly log: Log;
  protected readonly apps = new Map<ServiceName, NestExpressApplication>();
  private monitoring?: Server;
  private stopped?: Promise<void>;

  constructor(
    private readonly modules: readonly Type[],
    private readonly settings: Settings,
    private readonly options: SystemOptions = {},
  ) {
    this.secrets = new Secrets(secretsOf(settings));
    this.logger = createLogger(settings.service.logLevel, this.secrets, options.logTo);
    this.clock = options.clock ?? clockOf(settings);
    this.log = openLog(settings, options, this.logger);
  }

  /** Resolves once every service is ready. If one cannot start, all are stopped. */
  async start(): Promise<this> {
    try {
      const failure = await Promise.race([this.failed, this.startServices().catch(this.supervisor.throwCause)]);
      if (failure) throw failure;
      return this;
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  /** Resolves once every message has been handled, and all the work that followed from it has ended. */
  idle(): Promise<void> {
    return this.supervisor.idle();
  }

  /** Writes to a topic as a producer outside the system would. */
  publish<Name extends TopicName>(topic: Name, key: string, event: EventOf<Name>, headers?: Headers): Promise<void> {
    return this.supervisor.track(this.log.append(topic, [{ key, value: encodeEvent(topic, event), headers }]));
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
    this.supervisor.readers.push(this.log.follow([topic], { onMessages, onFailure: this.supervisor.fail }));
  }

  /** Lets the message in hand finish, gives up the networks, and closes the log. */
  stop(): Promise<void> {
    return (this.stopped ??= this.shutDown());
  }

  /** A test builds the application with @nestjs/testing instead. */
  protected createApp(root: DynamicModule, options: NestApplicationOptions): Promise<NestExpressApplication> {
    return NestFactory.create<NestExpressApplication>(root, options);
  }

  private async startServices(): Promise<undefined> {
    for (const module of this.modules) if (!this.stopped) await this.create(module);
    const { host, port } = this.settings.http.monitoring;
    if (port !== undefined && !this.stopped) {
      collectDefaultMetrics({ register: this.metrics.registry });
      this.monitoring = createMonitoringServer(
        this.metrics,
        new Map([...this.apps].map(([name, app]) => [name, app.get(Health)])),
      );
      this.urls.monitoring = await listen(this.monitoring, 'monitoring', host, port);
    }
    const catchUp = async ([name, app]: [ServiceName, NestExpressApplication]): Promise<void> => {
      await app.startAllMicroservices();
      if (app.get(Health).markReady()) app.get<Logger>(LOGGER).info({ url: this.urls[name as keyof Urls] }, 'Ready');
    };
    await Promise.all([...this.apps].map(catchUp));
  }

  /** Builds a service and opens its port, if it has one. It reads nothing until its transport listens. */
  private async create(module: Type): Promise<void> {
    const loggerOf = ({ name, instance }: ServiceInfo): Logger => this.logger.child({ service: name, instance });
    const providers = [
      { provide: SETTINGS, useValue: this.settings },
      { provide: CLOCK, useValue: this.clock },
      { provide: LOGGER, useFactory: loggerOf, inject: [ServiceInfo] },
      { provide: URLS, useValue: this.urls },
      { provide: Secrets, useValue: this.secrets },
      { provide: Metrics, useValue: this.metrics },
      { provide: Log, useValue: this.log },
      { provide: Supervisor, useValue: this.supervisor },
    ];
    const shared = { module: class ProcessModule {}, global: true, providers, exports: providers };
    const root = { module: class RootModule {}, imports: [shared, module] };
    const options = { logger: asNestLogger(this.logger), abortOnError: false, bodyParser: false, forceCloseConnections: true };
    const app = await this.createApp(root, options);
    const [{ name }, health] = [app.get(ServiceInfo), app.get(Health)];
    this.apps.set(name, app);
    app.disable('x-powered-by').use((request: IncomingMessage, response: ServerResponse, next: () => void) => {
      if (answerProbe(request, response, new Map([[name, health]]))) return;
      // Until it has caught up, a service would answer as if nothing were closed.
      if (health.status === 'ready') next();
      else sendJson(response, 503, { error: `The ${name} is ${health.status}` });
    });
    const transport = app.connectMicroservice({ strategy: app.get(TopicServer) }, { deferInitialization: true });
    // Nest would replace a handler's error with "Internal server error", and a dead letter needs the reason.
    transport.useGlobalFilters({ catch: (error: unknown) => throwError(() => error) });
    await app.init();
    if (name === 'publisher' || name === 'console') {
      const { host, port } = this.settings.http[name];
      this.urls[name] = await listen(app.getHttpServer(), name, host, port);
    }
  }

  private async shutDown(): Promise<void> {
    const patienceMs = (this.settings.service.shutdownSeconds * 1000) / 2;
    const complain = (error: unknown): void => this.logger.error({ err: error }, 'A service did not stop cleanly');
    const closed = Promise.all([...this.apps.values()].map((app) => app.close().catch(complain)));
    const finished = closed.then(() => this.supervisor.settled());
    await atMost(patienceMs, finished);
    // Closing the log interrupts any write that still waits for the broker.
    await atMost(patienceMs, Promise.all([this.log.close(), closed]));
    this.monitoring?.close().closeAllConnections();
  }
}
