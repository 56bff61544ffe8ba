import { Injectable } from '@nestjs/common';
import { ServiceContext, type ServiceHooks } from '#service';
import { isPolled, type NetworkSettings } from '#settings';
import { CHANNELS, Poller } from './poller.js';

/** Polls the sources of the networks that this process holds. */
@Injectable()
export class Ingest implements ServiceHooks {
  private readonly held = new Map<string, { pollers: readonly Poller[]; stop: AbortController }>();

  constructor(private readonly context: ServiceContext) {
    // A standby that lacks an API key must fail now, and not when it takes over.
    for (const network of context.settings.networks) this.pollersOf(network);
    context.describeHealth = () => {
      const problems = [...this.held.values()].flatMap(({ pollers }) => pollers.flatMap(({ problem }) => problem ?? []));
      return { detail: problems.join(' ') || undefined };
    };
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
    return CHANNELS.flatMap((channel) =>
      network[channel.section].sources.filter(isPolled).map((source) => new Poller(this.context, network, channel, source)),
    );
  }
}
