import {
  Inject,
  Injectable,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
  type OnModuleDestroy,
} from '@nestjs/common';
import type { HealthEvent } from '#events';
import type { Settings } from '#settings';
import { Hooks } from './hooks.js';
import { Metrics } from './metrics.js';
import { Secrets } from './secrets.js';
import { atMost, Supervisor } from './supervisor.js';
import { ServiceInfo, SETTINGS } from './tokens.js';
import { TopicClient } from './topic-client.js';
import { TopicServer } from './topic-server.js';

const HEARTBEAT_MS = 10_000;
const LAG_TIMEOUT_MS = 2000;

/** How a service is doing, for the probes, the console and Prometheus. */
@Injectable()
export class Health implements OnApplicationBootstrap, OnModuleDestroy, OnApplicationShutdown {
  private phase: HealthEvent['status'] = 'starting';
  private heartbeats?: NodeJS.Timeout;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly service: ServiceInfo,
    private readonly server: TopicServer,
    private readonly client: TopicClient,
    private readonly hooks: Hooks,
    private readonly metrics: Metrics,
    private readonly secrets: Secrets,
    private readonly supervisor: Supervisor,
  ) {}

  get status(): HealthEvent['status'] {
    return this.supervisor.failure && this.phase !== 'stopped' ? 'failing' : this.phase;
  }

  /** A replica stays ready while the broker is away: what it serves is still the best that is known. */
  get readiness(): { isReady: boolean; state: string } {
    if (this.status !== 'ready') return { isReady: false, state: this.status };
    const obstacle = this.hooks.all.map((hook) => hook.whyNotReady?.()).find(Boolean);
    if (obstacle) return { isReady: false, state: obstacle };
    if (this.server.reader?.isConnected) return { isReady: true, state: 'ready' };
    return { isReady: this.service.role === 'replica', state: 'cut off from the broker' };
  }

  onApplicationBootstrap(): void {
    const { metrics, server } = this;
    const service = this.service.name;
    const ready = metrics.gauge('ready', '1 when the service is ready', ['service']);
    const connected = metrics.gauge('log_connected', '1 while the service can read its topics', ['service']);
    const lag = metrics.gauge('consumer_lag', 'Records that wait to be handled', ['service']);
    const held = metrics.gauge('network_held', '1 for each network that this process answers for', ['service', 'network']);
    metrics.onScrape(async () => {
      ready.set({ service }, Number(this.readiness.isReady));
      for (const { id } of this.settings.networks) held.set({ service, network: id }, Number(this.hooks.assigned.has(id)));
      // A replica has no reader while it loads its networks, which says nothing of the broker.
      if (server.reader) connected.set({ service }, Number(server.reader.isConnected));
      if (!server.reader?.isConnected) return;
      const measured = server.reader.lag().then((records) => lag.set({ service }, records));
      await atMost(LAG_TIMEOUT_MS, measured);
    });
    this.heartbeats = setInterval(() => this.sendHeartbeat(), HEARTBEAT_MS).unref();
    this.sendHeartbeat();
  }

  /** Gives false if the service has failed or begun to stop meanwhile. */
  markReady(): boolean {
    if (this.status !== 'starting') return false;
    this.phase = 'ready';
    this.sendHeartbeat();
    return true;
  }

  onModuleDestroy(): void {
    this.phase = this.status === 'failing' ? 'failing' : 'stopped';
    clearInterval(this.heartbeats);
  }

  onApplicationShutdown(): void {
    this.sendHeartbeat();
  }

  private sendHeartbeat(): void {
    const { status, service } = this;
    const reports = this.hooks.all.flatMap((hook) => hook.describeHealth?.() ?? []);
    const failure = status === 'failing' ? this.supervisor.failure?.message : undefined;
    const detail = reports.flatMap((report) => report.detail ?? []).join(' ') || failure;
    const sources = reports.some((report) => report.sources) ? reports.flatMap((report) => report.sources ?? []) : undefined;
    const sender = { version: 1, service: service.name, instance: service.instance, sentAtMs: Date.now() } as const;
    const value = { ...sender, status, detail: detail && this.secrets.hide(detail), sources };
    this.client.emitLatest('health', { key: `${service.name}/${service.instance}`, value });
  }
}
