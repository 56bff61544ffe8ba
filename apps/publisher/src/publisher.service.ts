import { Inject, Injectable } from '@nestjs/common';
import type { Logger } from 'pino';
import type { Profile } from '#publishing';
import { CLOCK, InputFiles, LOGGER, Metrics, Notifier, Scheduler, type ServiceHooks } from '#service';
import type { NetworkSettings } from '#settings';
import type { Clock } from '#time';
import { AgencyPoller } from './agency-poller.js';
import { loadForPublishing, type LoadedTimetable } from './loaded-timetable.js';
import { Monitor } from './monitor.js';
import { NetworkFeeds } from './network-feeds.js';
import { TopicWriter } from './topic-writer.js';

/** Keeps the feeds of every network up to date with the events, the clock and the GTFS. */
@Injectable()
export class PublisherService implements ServiceHooks {
  readonly networks = new Map<string, NetworkFeeds>();
  private isLive = false;

  constructor(
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly metrics: Metrics,
    private readonly notifier: Notifier,
    private readonly scheduler: Scheduler,
    private readonly inputs: InputFiles,
    private readonly monitor: Monitor,
    private readonly topics: TopicWriter,
  ) {}

  whyNotReady(): string | undefined {
    const unmade = [...this.networks].filter(([, { latest }]) => !latest).map(([id]) => id);
    return unmade.length > 0 ? `cannot make the feeds of ${unmade.join(', ')}` : undefined;
  }

  async onNetworkAssigned(network: NetworkSettings): Promise<void> {
    const loaded = await this.load(network);
    const feeds = new NetworkFeeds(network, loaded, this.clock);
    this.networks.set(network.id, feeds);
    this.monitor.watch(feeds);
    const { clock, logger, metrics, notifier, scheduler } = this;
    const tools = { clock, logger, metrics, notifier, scheduler };
    const pollers = network.publishing.agencyTripUpdates.map((source, position) => {
      const feed = loaded.mergedFeeds[position];
      return new AgencyPoller(tools, { network: network.id, feed }, source, (updates) => {
        feeds.setAgencyUpdates(feed, updates);
        scheduler.background(scheduler.enqueue(() => this.refreshAll()));
      });
    });
    await Promise.all(pollers.map((poller) => poller.start()));
  }

  async onCaughtUp(): Promise<void> {
    const timestamps = await this.topics.lastTimestamps([...this.networks.keys()]);
    for (const [id, feeds] of this.networks) feeds.timestampFloor = timestamps.get(id) ?? 0;
    this.isLive = true;
    await this.refreshAll();
    this.topics.start(this.networks);
    this.scheduler.every(1, () => this.refreshAll());
  }

  onBatchEnd(): Promise<void> {
    return this.refreshAll();
  }

  async onInputsChanged(network: NetworkSettings): Promise<void> {
    const loaded = await this.load(network);
    await this.scheduler.enqueue(() => {
      this.networks.get(network.id)?.setTimetable(loaded);
      return this.refreshAll();
    });
  }

  /** Resolves once the network's feeds are served in this profile. */
  async offerProfile(feeds: NetworkFeeds, profile: Profile): Promise<void> {
    if (feeds.latest?.edition.feeds.every(({ tripUpdates }) => tripUpdates[profile])) return;
    await this.scheduler.enqueue(() => {
      feeds.addProfile(profile);
      return this.refreshAll();
    });
  }

  /** Every network's news goes out before any prepares its next period. */
  private async refreshAll(): Promise<void> {
    if (!this.isLive) return;
    const refreshed: NetworkFeeds[] = [];
    for (const feeds of this.networks.values()) {
      if (!feeds.isDue) continue;
      try {
        this.monitor.refreshed(feeds, await feeds.refresh());
        refreshed.push(feeds);
      } catch (error) {
        this.monitor.failed(feeds, error);
      }
      await this.topics.write(feeds);
    }
    for (const feeds of refreshed) await feeds.prepareNext().catch((error: unknown) => this.monitor.failed(feeds, error));
  }

  private load(network: NetworkSettings): Promise<LoadedTimetable> {
    return loadForPublishing(network, this.inputs.loadOptions(network.id));
  }
}
