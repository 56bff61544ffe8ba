import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import type { Logger } from 'pino';
import { LOGGER, Metrics, Notifier, Scheduler, SETTINGS, TopicClient, type ServiceHooks } from '#service';
import { isPolled, type NetworkSettings, type Settings } from '#settings';
import { CHANNELS, Poller } from './poller.js';

/** Polls the sources of the networks that this process holds. */
@Injectable()
export class IngestService implements OnModuleInit, ServiceHooks {
  private readonly held = new Map<string, { pollers: readonly Poller[]; stop: AbortController }>();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly client: TopicClient,
    private readonly notifier: Notifier,
    private readonly scheduler: Scheduler,
    private readonly metrics: Metrics,
  ) {}

  /** A standby that lacks an API key must fail now, and not when it takes over. */
  onModuleInit(): void {
    for (const network of this.settings.networks) this.pollersOf(network);
  }

  describeHealth(): { detail?: string } {
    const problems = [...this.held.values()].flatMap(({ pollers }) => pollers.flatMap(({ problem }) => problem ?? []));
    return { detail: problems.join(' ') || undefined };
  }

  onNetworkAssigned(network: NetworkSettings): void {
    const pollers = this.pollersOf(network);
    const stop = new AbortController();
    this.held.set(network.id, { pollers, stop });
    for (const poller of pollers) void poller.run(stop.signal);
  }

  onNetworkRevoked(networkId: string): void {
    this.held.get(networkId)?.stop.abort();
    this.held.delete(networkId);
  }

  private pollersOf(network: NetworkSettings): Poller[] {
    const { client, notifier, scheduler, logger, metrics } = this;
    const outputs = { client, notifier, scheduler, logger, metrics };
    return CHANNELS.flatMap((channel) =>
      network[channel.section].sources.filter(isPolled).map((source) => new Poller(outputs, network, channel, source)),
    );
  }
}
