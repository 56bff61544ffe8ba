import { Controller, Inject, type OnModuleInit } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { entryOf } from '#collections';
import type { Command, HealthEvent, PlanEvent, TopicName } from '#events';
import { CLOCK, Notifier, Scheduler, SETTINGS, TopicClient, type Delivery, type Restored, type ServiceHooks } from '#service';
import { withLanguages, type AlertSettings, type NetworkSettings, type Settings } from '#settings';
import type { Clock } from '#time';
import { DetectorMetrics } from './metrics.js';
import { NetworkDetector } from './network-detector.js';
import { Timetables } from './timetables.js';

@Controller()
export class DetectorController implements OnModuleInit, ServiceHooks {
  private readonly detectors = new Map<string, NetworkDetector>();
  private readonly alertSettings = new Map<string, Promise<AlertSettings>>();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(CLOCK) private readonly clock: Clock,
    private readonly client: TopicClient,
    private readonly notifier: Notifier,
    private readonly scheduler: Scheduler,
    private readonly timetables: Timetables,
    private readonly metrics: DetectorMetrics,
  ) {}

  onModuleInit(): void {
    this.metrics.observe(this.detectors);
    this.scheduler.every(1, async () => {
      for (const detector of this.detectors.values()) {
        detector.tick();
        await detector.flush();
      }
    });
  }

  @EventPattern<TopicName>('alerts')
  onAlerts(@Payload() bytes: Buffer, @Ctx() delivery: Delivery): void {
    this.detectors.get(delivery.network)?.onFeed('alerts', bytes, delivery);
  }

  @EventPattern<TopicName>('agency-updates')
  onUpdates(@Payload() bytes: Buffer, @Ctx() delivery: Delivery): void {
    this.detectors.get(delivery.network)?.onFeed('updates', bytes, delivery);
  }

  @EventPattern<TopicName>('vehicles')
  onVehicles(@Payload() bytes: Buffer, @Ctx() delivery: Delivery): void {
    this.detectors.get(delivery.network)?.onVehicles(bytes, delivery);
  }

  @EventPattern<TopicName>('plans')
  onPlan(@Payload() { plan }: PlanEvent, @Ctx() { network }: Delivery): void {
    this.detectors.get(network)?.buses.follow(plan);
  }

  @EventPattern<TopicName>('commands')
  onCommand(@Payload() command: Command, @Ctx() delivery: Delivery): void {
    this.detectors.get(delivery.network)?.onCommand(command, delivery);
  }

  async onBatchEnd(): Promise<void> {
    for (const detector of this.detectors.values()) await detector.flush();
  }

  async onNetworkAssigned(network: NetworkSettings, restored: Restored): Promise<void> {
    const settings = { ...network, alerts: await this.alertSettingsOf(network) };
    const timetable = await this.timetables.loadOrFallBack(network);
    const detector = new NetworkDetector(this.clock, this.client, this.notifier, this.metrics, settings, timetable, restored);
    this.detectors.set(network.id, detector);
    await detector.flush();
  }

  /** A standby loads what it may have to take over, so that a rollout stops at a process that could not. */
  async onCaughtUp(): Promise<void> {
    if (this.detectors.size === 0)
      for (const network of this.settings.networks)
        await Promise.all([this.timetables.load(network), this.alertSettingsOf(network)]);
  }

  onNetworkRevoked(networkId: string): void {
    this.detectors.delete(networkId);
  }

  async onInputsChanged(network: NetworkSettings): Promise<void> {
    const timetable = await this.timetables.load(network);
    this.detectors.get(network.id)?.useTimetable(timetable);
  }

  describeHealth(): Pick<HealthEvent, 'sources'> {
    return { sources: [...this.detectors.values()].flatMap(({ sources }) => sources.health()) };
  }

  /** Language files are read once, as the settings are. */
  private alertSettingsOf({ id, alerts }: NetworkSettings): Promise<AlertSettings> {
    return entryOf(this.alertSettings, id, () => withLanguages(alerts));
  }
}
