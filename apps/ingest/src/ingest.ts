import { Injectable } from '@nestjs/common';
import { ServiceContext, type ServiceHooks } from '#service';
import type { NetworkSettings } from '#settings';
import { Poller } from './poller.js';

/** Polls the sources of the networks that this process holds. */
@Injectable()
export class Ingest implements ServiceHooks {
  private readonly held = new Map<string, { pollers: readonly Poller[]; stop: AbortController }>();

  constructor(private readonly context: ServiceContext) {
    context.describeHealth = () => {
      const problems = [...this.held.values()].flatMap(({ pollers }) => pollers.flatMap(({ problem }) => problem ?? []));
      return { detail: problems.join(' ') || undefined };
    };
  }

  onNetworkAssigned(network: NetworkSettings): void {
    const polled = network.alerts.sources.filter(({ url, file }) => url !== undefined || file !== undefined);
    const pollers = polled.map((source) => new Poller(this.context, network, source));
    const stop = new AbortController();
    this.held.set(network.id, { pollers, stop });
    for (const poller of pollers) void poller.run(stop.signal);
  }

  onNetworkRevoked(networkId: string): void {
    this.held.get(networkId)?.stop.abort();
    this.held.delete(networkId);
  }
}
