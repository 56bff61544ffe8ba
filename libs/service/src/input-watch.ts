import { inputsStamp } from '#network';
import type { NetworkSettings } from '#settings';
import type { ServiceContext } from './context.js';
import type { ServiceHooks } from './definition.js';
import type { Tenures } from './tenures.js';

/** Looks for new input files, and has the service load them. */
export class InputWatch {
  private readonly stamps = new Map<string, string | undefined>();
  /** The stamps of inputs that failed to load, and the real time until which they are left alone. */
  private readonly failures = new Map<string, { stamp: string; untilMs: number }>();
  private readonly hooks: readonly ServiceHooks[];
  private readonly intervalMs: number;
  private isLooking = false;

  constructor(
    private readonly context: ServiceContext,
    private readonly tenures: Tenures,
    hooks: readonly ServiceHooks[],
  ) {
    this.hooks = hooks.filter((hook) => hook.onInputsChanged !== undefined);
    this.intervalMs = this.hooks.length > 0 ? context.settings.service.watchSeconds * 1000 : 0;
    if (this.intervalMs === 0) return;
    const rejected = context.metrics.gauge('inputs_rejected', '1 while the newest input files cannot be loaded', [
      'service',
      'network',
    ]);
    context.metrics.onScrape(() => {
      for (const { id: network } of context.settings.networks)
        rejected.set({ service: context.service, network }, Number(tenures.has(network) && this.failures.has(network)));
    });
    const timer = setInterval(() => context.background(this.look()), this.intervalMs).unref();
    context.stopping.addEventListener('abort', () => clearInterval(timer));
  }

  /** Call it before the network is first loaded, so that a change during the load is not missed. */
  async remember(networkId: string): Promise<void> {
    if (this.intervalMs > 0 && !this.stamps.has(networkId))
      this.stamps.set(networkId, await this.stampOf(this.context.network(networkId)));
  }

  private async look(): Promise<void> {
    if (this.isLooking) return;
    this.isLooking = true;
    try {
      for (const network of this.context.settings.networks) if (this.tenures.has(network.id)) await this.lookAt(network);
    } finally {
      this.isLooking = false;
    }
  }

  private async lookAt(network: NetworkSettings): Promise<void> {
    const { id } = network;
    const stamp = await this.stampOf(network);
    const failure = this.failures.get(id);
    if (stamp === undefined) return;
    if (stamp === this.stamps.get(id)) return void this.failures.delete(id);
    if (failure?.stamp === stamp && Date.now() < failure.untilMs) return;
    const notice = { network: id, occasion: stamp };
    try {
      for (const hook of this.hooks) await hook.onInputsChanged?.(network);
    } catch (error) {
      // The same files get another try later, since the cause may have been a failed download.
      this.failures.set(id, { stamp, untilMs: Date.now() + 15 * this.intervalMs });
      if (failure?.stamp === stamp || !this.tenures.has(id)) return;
      const message = `The ${this.context.service} could not load the new input files, and keeps the old ones. ${(error as Error).message}`;
      return this.context.notify({ ...notice, kind: 'network-rejected', severity: 'error', message });
    }
    this.stamps.set(id, stamp);
    this.failures.delete(id);
    const message = `The ${this.context.service} has loaded new input files.`;
    await this.context.notify({ ...notice, kind: 'network-reloaded', severity: 'info', message });
  }

  private stampOf({ id, inputs }: NetworkSettings): Promise<string | undefined> {
    return inputsStamp(inputs, this.context.loadOptions(id)).catch((error: Error) => {
      this.context.logger.warn({ network: id, cause: error.message }, 'Cannot tell whether the input files have changed');
      return undefined;
    });
  }
}
