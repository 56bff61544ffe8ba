import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';
import type { Logger } from 'pino';
import type { HealthEvent } from '#events';
import type { NetworkSettings } from '#settings';
import { unlessInterrupted } from './scheduler.js';
import type { Restored } from './snapshots.js';
import { LOGGER } from './tokens.js';

/** Any controller or singleton provider may have these. The first four run on the `Scheduler`'s queue. */
export interface ServiceHooks {
  /** Comes before any event of the network. If it throws, the process stops. */
  onNetworkAssigned?(network: NetworkSettings, restored: Restored): void | Promise<void>;
  /** The network has gone to another owner, or the service is stopping. */
  onNetworkRevoked?(networkId: string): void | Promise<void>;
  /** Everything from before the start has been handled. The service is ready once this resolves. */
  onCaughtUp?(): void | Promise<void>;
  /** A run of events has been handled. An owner's position is stored once this resolves. */
  onBatchEnd?(): void | Promise<void>;
  /** An input file has changed. Load it, then swap: if this throws, the operator is told that the old network stays. */
  onInputsChanged?(network: NetworkSettings): Promise<void>;
  /** Adds to each heartbeat. A `detail` says what is wrong. */
  describeHealth?(): Pick<HealthEvent, 'detail' | 'sources'>;
  /** A reason keeps the readiness probe failing. The service still answers the requests that reach it. */
  whyNotReady?(): string | undefined;
}

/** Finds the `ServiceHooks`, which exist because Nest's own know nothing of networks that move between processes. */
@Injectable()
export class Hooks implements OnModuleInit {
  all: readonly ServiceHooks[] = [];
  /** The networks that the service answers for. */
  readonly assigned = new Set<string>();

  constructor(
    private readonly discovery: DiscoveryService,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  onModuleInit(): void {
    const wrappers = [...this.discovery.getControllers(), ...this.discovery.getProviders()];
    const singletons = wrappers.filter((each) => each.instance && each.isDependencyTreeStatic() && !each.isTransient);
    this.all = [...new Set(singletons.map(({ instance }) => instance as ServiceHooks))];
  }

  async assign(network: NetworkSettings, restored: Restored): Promise<void> {
    this.assigned.add(network.id);
    for (const hook of this.all) await unlessInterrupted(() => hook.onNetworkAssigned?.(network, restored));
    this.logger.info({ network: network.id }, 'Took on a network');
  }

  async revoke(network: string): Promise<void> {
    if (!this.assigned.delete(network)) return;
    for (const hook of this.all) await unlessInterrupted(() => hook.onNetworkRevoked?.(network));
    this.logger.info({ network }, 'Gave up a network');
  }
}
