import { Inject, Injectable, NotFoundException } from '@nestjs/common';
import { Subject } from 'rxjs';
import type { Plan } from '#events';
import { loadNetworkTimetable } from '#inputs';
import type { Timetable } from '#schedule';
import { CLOCK, InputFiles, SETTINGS, URLS, type ServiceHooks, type Urls } from '#service';
import type { NetworkSettings, Settings } from '#settings';
import type { Clock } from '#time';
import { HealthBoard } from './health-board.js';
import { NetworkState } from './network-state.js';
import type { NetworkView, Overview } from './views.js';
import { WebhookSender } from './webhook-sender.js';

/** All that the console knows, rebuilt from the topics at each start. */
@Injectable()
export class ConsoleState implements ServiceHooks {
  readonly health = new HealthBoard();
  readonly changes = new Subject<void>();
  private readonly networks = new Map<string, NetworkState>();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(URLS) private readonly urls: Urls,
    private readonly inputs: InputFiles,
    private readonly webhook: WebhookSender,
  ) {}

  async onNetworkAssigned(network: NetworkSettings): Promise<void> {
    this.networks.set(network.id, new NetworkState(network, await this.load(network)));
  }

  async onInputsChanged(network: NetworkSettings): Promise<void> {
    this.network(network.id).useTimetable(await this.load(network));
    this.changes.next();
  }

  onBatchEnd(): void {
    this.changes.next();
  }

  network(id: string): NetworkState {
    const network = this.networks.get(id);
    if (!network)
      throw new NotFoundException(`There is no such network. These are known: ${[...this.networks.keys()].join(', ')}.`);
    return network;
  }

  plan(id: string, planId: string): Plan {
    const plan = this.network(id).findPlan(planId);
    if (!plan) throw new NotFoundException('That plan is not in force, held or previewed.');
    return plan;
  }

  /** `hostName` is the name by which the caller reached the console. */
  view(id: string, hostName: string): NetworkView {
    return this.network(id).view(this.settings.console.publisherUrl ?? this.findLocalPublisher(hostName));
  }

  overview(): Overview {
    return {
      now: this.clock.now(),
      networks: [...this.networks.values()].map((network) => network.summary()),
      health: { ...this.health.report(Date.now()), webhook: this.webhook.health },
    };
  }

  /** A publisher in this process that listens on every address is to be found wherever the console was. */
  private findLocalPublisher(hostName: string): string | undefined {
    const url = this.urls.publisher;
    if (url === undefined || !['0.0.0.0', '::'].includes(this.settings.http.publisher.host)) return url;
    return Object.assign(new URL(url), { hostname: hostName }).origin;
  }

  private load({ id, inputs }: NetworkSettings): Promise<Timetable> {
    return loadNetworkTimetable(inputs, this.inputs.loadOptions(id));
  }
}
