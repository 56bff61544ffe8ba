import 'reflect-metadata';
import { setMaxListeners } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { Module, type DynamicModule, type INestApplicationContext, type INestMicroservice, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { HealthEvent, TopicName } from '#events';
import { ServiceContext } from './context.js';
import type { ServiceDefinition, ServiceHooks } from './definition.js';
import { Dispatcher } from './dispatcher.js';
import type { Host } from './host.js';
import { answerProbe, listen, sendJson, type Address, type Condition } from './http.js';
import { InputWatch } from './input-watch.js';
import { TopicServer, PassErrorsOn } from './topic-server.js';
import { asNestLogger } from './logger.js';
import { Subscription } from './subscription.js';
import { Tenures } from './tenures.js';
import { atMost } from './work.js';

const HEARTBEAT_MS = 10_000;
const LAG_TIMEOUT_MS = 2000;

@Module({})
class ServiceModule {}

/** One service as a Nest application, from start to stop. */
export class RunningService {
  readonly context: ServiceContext;
  private app?: INestApplicationContext;
  private subscription?: Subscription;
  private status: HealthEvent['status'] = 'starting';
  private failure?: string;
  private heartbeats?: NodeJS.Timeout;
  private readonly stopping = new AbortController();
  private readonly tenures = new Tenures();
  private readonly server: TopicServer = new TopicServer((topics) => this.subscribe(topics));

  constructor(
    readonly definition: ServiceDefinition,
    private readonly host: Host,
  ) {
    setMaxListeners(0, this.stopping.signal);
    this.context = new ServiceContext(definition.name, host, this.tenures, this.stopping.signal);
  }

  /** A replica stays ready while the broker is away: what it serves is still the best that is known. */
  get condition(): Condition {
    const isCutOff = this.subscription?.reader?.isConnected === false;
    const obstacle = this.status === 'ready' ? this.context.whyNotReady() : undefined;
    const isReady = this.status === 'ready' && obstacle === undefined && !(isCutOff && this.definition.role === 'owner');
    const state = obstacle ?? (this.status === 'ready' && isCutOff ? 'cut off from the broker' : this.status);
    return { isLive: this.status !== 'failing', isReady, services: { [this.definition.name]: state } };
  }

  /** Builds the application and opens its port. Gives the function that starts it reading, and resolves once it is ready. */
  async create(): Promise<() => Promise<void>> {
    const { definition, host, context } = this;
    const module: DynamicModule = {
      module: ServiceModule,
      controllers: [...definition.controllers],
      providers: [{ provide: ServiceContext, useValue: context }, ...(definition.providers ?? [])],
    };
    const { name } = definition;
    const address = name === 'publisher' || name === 'console' ? host.settings.http[name] : undefined;
    const microservice = address ? await this.createWithHttp(module, address) : await this.createWithoutHttp(module);
    this.exposeMetrics();
    this.heartbeats = setInterval(() => this.sendHeartbeat(), HEARTBEAT_MS).unref();
    this.sendHeartbeat();
    return async () => {
      await microservice.listen();
      if (this.status !== 'starting' || this.stopping.signal.aborted) return;
      this.status = 'ready';
      this.sendHeartbeat();
      context.logger.info({ url: host.urls[name] }, 'Ready');
    };
  }

  get<Instance>(type: Type<Instance>): Instance {
    if (!this.app) throw new Error(`The ${this.definition.name} has not started`);
    return this.app.get(type);
  }

  async caughtUp(): Promise<void> {
    await this.subscription?.reader?.caughtUp();
  }

  markFailing(error: Error): void {
    this.status = 'failing';
    this.failure = error.message;
  }

  async stop(): Promise<void> {
    if (this.status !== 'failing') this.status = 'stopped';
    clearInterval(this.heartbeats);
    this.stopping.abort();
    await this.subscription?.stop();
    if (this.app) this.sendHeartbeat();
    await this.app?.close();
  }

  private async createWithoutHttp(module: DynamicModule): Promise<INestMicroservice> {
    const options = { strategy: this.server, logger: asNestLogger(this.context.logger), abortOnError: false };
    const microservice = await NestFactory.createMicroservice(module, options);
    this.app = microservice;
    microservice.useGlobalFilters(new PassErrorsOn());
    return microservice.init();
  }

  private async createWithHttp(module: DynamicModule, address: Address): Promise<INestMicroservice> {
    const { definition, host, context } = this;
    const options = { logger: asNestLogger(context.logger), abortOnError: false, bodyParser: false, forceCloseConnections: true };
    const app = await NestFactory.create<NestExpressApplication>(module, options);
    this.app = app;
    app.disable('x-powered-by');
    app.use((request: IncomingMessage, response: ServerResponse, next: () => void) => {
      if (answerProbe(request, response, () => this.condition)) return;
      // Until it has caught up, a service would answer as if nothing were closed.
      if (this.status === 'ready') next();
      else sendJson(response, 503, { error: `The ${definition.name} is ${this.status}` });
    });
    await definition.configureHttp?.(app, context);
    const microservice = app.connectMicroservice({ strategy: this.server }, { deferInitialization: true });
    microservice.useGlobalFilters(new PassErrorsOn());
    await app.init();
    host.urls[definition.name] = await listen(app.getHttpServer(), definition.name, address);
    return microservice;
  }

  private subscribe(topics: TopicName[]): Promise<void> {
    const { definition, host, context, tenures } = this;
    const classes = [...definition.controllers, ...(definition.providers ?? []).filter((each) => typeof each === 'function')];
    const hooks = classes.map((type) => this.get(type as Type<ServiceHooks>));
    const watch = new InputWatch(context, tenures, hooks);
    const dispatcher = new Dispatcher(context, this.server, tenures);
    const beforeLoading = (network: string): Promise<void> => watch.remember(network);
    this.subscription = new Subscription({ definition, host, context, tenures, dispatcher, hooks, beforeLoading });
    return this.subscription.start(topics);
  }

  private sendHeartbeat(): void {
    const { service, instance } = this.context;
    const { detail = this.failure, sources } = this.context.describeHealth();
    const heartbeat = {
      service,
      instance,
      sentAtMs: Date.now(),
      status: this.status,
      detail: detail && this.host.scrub(detail),
      sources,
    };
    this.context.publishLatest('health', `${service}/${instance}`, { version: 1, ...heartbeat });
  }

  private exposeMetrics(): void {
    const { metrics, service, settings } = this.context;
    const ready = metrics.gauge('ready', '1 when the service is ready', ['service']);
    const connected = metrics.gauge('log_connected', '1 while the service can read its topics', ['service']);
    const lag = metrics.gauge('consumer_lag', 'Records that wait to be handled', ['service']);
    const held = metrics.gauge('network_held', '1 for each network that this process answers for', ['service', 'network']);
    metrics.onScrape(async () => {
      const reader = this.subscription?.reader;
      ready.set({ service }, Number(this.condition.isReady));
      // A replica has no reader while it loads its networks, which says nothing of the broker.
      if (reader) connected.set({ service }, Number(reader.isConnected));
      for (const { id } of settings.networks) held.set({ service, network: id }, Number(this.tenures.has(id)));
      if (!reader?.isConnected) return;
      const measured = reader.lag().then((records) => lag.set({ service }, records));
      await atMost(LAG_TIMEOUT_MS, measured);
    });
  }
}
