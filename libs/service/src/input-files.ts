import { join } from 'node:path';
import { Inject, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import type { Logger } from 'pino';
import { defaultCacheDir, inputsStamp, type LoadOptions } from '#inputs';
import type { NetworkSettings, Settings } from '#settings';
import { Hooks } from './hooks.js';
import { Metrics } from './metrics.js';
import { Notifier } from './notifier.js';
import { Scheduler } from './scheduler.js';
import { LOGGER, ServiceInfo, SETTINGS } from './tokens.js';

/** Says how to load a network's input files, and calls `onInputsChanged` when there are new ones. */
@Injectable()
export class InputFiles implements OnApplicationBootstrap {
  private readonly stamps = new Map<string, string | undefined>();
  /** The stamps of inputs that failed to load, and the real time until which they are left alone. */
  private readonly failures = new Map<string, { stamp: string; untilMs: number }>();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly service: ServiceInfo,
    private readonly hooks: Hooks,
    private readonly notifier: Notifier,
    private readonly scheduler: Scheduler,
    private readonly metrics: Metrics,
  ) {}

  loadOptions(network: string): LoadOptions {
    const cacheDir = process.env.STOPGAP_CACHE_DIR ? defaultCacheDir() : join(this.settings.dataDir, 'cache');
    return { cacheDir, onStale: (message) => this.logger.warn({ network }, message) };
  }

  onApplicationBootstrap(): void {
    const { settings, hooks, scheduler, metrics } = this;
    const intervalMs = settings.service.watchSeconds * 1000;
    if (intervalMs === 0 || !hooks.all.some((hook) => 'onInputsChanged' in hook)) return;
    const rejected = metrics.gauge('inputs_rejected', '1 while the newest input files cannot be loaded', ['service', 'network']);
    metrics.onScrape(() => {
      for (const { id: network } of settings.networks)
        rejected.set({ service: this.service.name, network }, Number(hooks.assigned.has(network) && this.failures.has(network)));
    });
    // On the queue, the stamps are taken before any network is loaded, so that a change during the load is not missed.
    const stamp = async (network: NetworkSettings): Promise<unknown> => this.stamps.set(network.id, await this.stampOf(network));
    scheduler.background(scheduler.enqueue(() => Promise.all(settings.networks.map(stamp))));
    const look = async (): Promise<void> => {
      for (const network of settings.networks) if (hooks.assigned.has(network.id)) await this.reload(network, intervalMs);
    };
    const timer = setTimeout(() => scheduler.background(look().finally(() => timer.refresh())), intervalMs).unref();
    scheduler.stopping.addEventListener('abort', () => clearTimeout(timer));
  }

  private async reload(network: NetworkSettings, intervalMs: number): Promise<void> {
    const { id } = network;
    const stamp = await this.stampOf(network);
    const failure = this.failures.get(id);
    if (stamp === undefined) return;
    if (stamp === this.stamps.get(id)) return void this.failures.delete(id);
    if (failure?.stamp === stamp && Date.now() < failure.untilMs) return;
    const notice = { network: id, occasion: stamp };
    try {
      for (const hook of this.hooks.all) await hook.onInputsChanged?.(network);
    } catch (error) {
      // The same files get another try later, since the cause may have been a failed download.
      this.failures.set(id, { stamp, untilMs: Date.now() + 15 * intervalMs });
      if (failure?.stamp === stamp || !this.hooks.assigned.has(id)) return;
      const message = `The ${this.service.name} could not load the new input files, and keeps the old ones. ${(error as Error).message}`;
      return this.notifier.notify({ ...notice, kind: 'network-rejected', severity: 'error', message });
    }
    this.stamps.set(id, stamp);
    this.failures.delete(id);
    const message = `The ${this.service.name} has loaded new input files.`;
    await this.notifier.notify({ ...notice, kind: 'network-reloaded', severity: 'info', message });
  }

  private stampOf({ id, inputs }: NetworkSettings): Promise<string | undefined> {
    return inputsStamp(inputs, this.loadOptions(id)).catch((error: Error) => {
      this.logger.warn({ network: id, cause: error.message }, 'Cannot tell whether the input files have changed');
      return undefined;
    });
  }
}
