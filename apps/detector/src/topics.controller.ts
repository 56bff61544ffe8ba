import { Controller } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import type { Command, TopicName } from '#events';
import { loadNetworkTimetable } from '#network';
import type { Timetable } from '#schedule';
import { ServiceContext, type Delivery, type Restored, type ServiceHooks } from '#service';
import { withLanguages, type AlertSettings, type NetworkSettings } from '#settings';
import { entryOf } from '#values';
import { DetectorMetrics } from './metrics.js';
import { NetworkWatch } from './network-watch.js';

@Controller()
export class TopicsController implements ServiceHooks {
  private readonly watches = new Map<string, NetworkWatch>();
  /** The last good one of each network. It outlasts the tenure, since a broker's restart ends every tenure. */
  private readonly timetables = new Map<string, Timetable>();
  private readonly alertSettings = new Map<string, Promise<AlertSettings>>();
  private readonly metrics: DetectorMetrics;

  constructor(private readonly context: ServiceContext) {
    this.metrics = new DetectorMetrics(context, () => [...this.watches.values()]);
    context.describeHealth = () => ({ sources: [...this.watches.values()].flatMap((watch) => watch.sources.health()) });
    context.every(1, async () => {
      for (const watch of this.watches.values()) {
        watch.tick();
        await watch.flush();
      }
    });
  }

  @EventPattern<TopicName>('alerts')
  onAlerts(@Payload() bytes: Buffer, @Ctx() delivery: Delivery): void {
    this.watches.get(delivery.network)?.onFeed('alerts', bytes, delivery);
  }

  @EventPattern<TopicName>('agency-updates')
  onUpdates(@Payload() bytes: Buffer, @Ctx() delivery: Delivery): void {
    this.watches.get(delivery.network)?.onFeed('updates', bytes, delivery);
  }

  @EventPattern<TopicName>('commands')
  onCommand(@Payload() command: Command, @Ctx() delivery: Delivery): void {
    this.watches.get(delivery.network)?.onCommand(command, delivery);
  }

  async onBatchEnd(): Promise<void> {
    for (const watch of this.watches.values()) await watch.flush();
  }

  async onNetworkAssigned(network: NetworkSettings, restored: Restored): Promise<void> {
    const settings = { ...network, alerts: await this.alertSettingsOf(network) };
    const watch = new NetworkWatch(this.context, this.metrics, settings, await this.loadOrFallBack(network), restored);
    this.watches.set(network.id, watch);
    await watch.flush();
  }

  /** A standby loads what it may have to take over, so that a rollout stops at a process that could not. */
  async onCaughtUp(): Promise<void> {
    if (this.watches.size === 0)
      for (const network of this.context.settings.networks)
        await Promise.all([this.load(network), this.alertSettingsOf(network)]);
  }

  onNetworkRevoked(networkId: string): void {
    this.watches.delete(networkId);
  }

  async onInputsChanged(network: NetworkSettings): Promise<void> {
    const timetable = await this.load(network);
    this.watches.get(network.id)?.useTimetable(timetable);
  }

  /** Language files are read once, as the settings are. */
  private alertSettingsOf({ id, alerts }: NetworkSettings): Promise<AlertSettings> {
    return entryOf(this.alertSettings, id, () => withLanguages(alerts));
  }

  private async load(network: NetworkSettings): Promise<Timetable> {
    const timetable = await loadNetworkTimetable(network.inputs, this.context.loadOptions(network.id));
    this.timetables.set(network.id, timetable);
    return timetable;
  }

  private async loadOrFallBack(network: NetworkSettings): Promise<Timetable> {
    try {
      return await this.load(network);
    } catch (error) {
      const lastGood = this.timetables.get(network.id);
      if (!lastGood) throw error;
      const message = `The detector could not load the input files, and keeps the old ones. ${(error as Error).message}`;
      await this.context.notify({ network: network.id, kind: 'network-rejected', severity: 'error', message });
      return lastGood;
    }
  }
}
