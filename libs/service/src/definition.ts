import type { Provider, Type } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { EventOf, ServiceName, TopicName } from '#events';
import type { Headers } from '#messaging';
import type { NetworkSettings } from '#settings';
import type { ServiceContext } from './context.js';

/** What an app exports. It hears the topics that its controllers name with `@EventPattern`. */
export interface ServiceDefinition {
  readonly name: ServiceName;
  /**
   * Owners share the networks between them, and each resumes where the last owner stopped.
   * Every replica has every network, and reads its topics from their start.
   */
  readonly role: 'owner' | 'replica';
  readonly controllers: readonly Type[];
  readonly providers?: readonly Provider[];
  /**
   * For an owner: compacted topics whose last event `onNetworkAssigned` is given. Handlers then get only later ones.
   * Those that it has no handler for are the ones that it writes, and the shell repairs them after a write that lands late.
   */
  readonly restores?: readonly (keyof Restored)[];
  /** Runs before the server listens, for a service that has an address under `http` in the settings. Nothing parses bodies. */
  configureHttp?(app: NestExpressApplication, context: ServiceContext): void | Promise<void>;
}

export interface Restored {
  readonly outages?: EventOf<'outages'>;
  readonly plans?: EventOf<'plans'>;
  readonly proposals?: EventOf<'proposals'>;
  /** This service's own. */
  readonly checkpoints?: EventOf<'checkpoints'>;
}

/** The `@Ctx()` of an event. */
export interface Delivery {
  readonly topic: TopicName;
  /** The id of a network in the settings; for `health`, empty. */
  readonly network: string;
  readonly key: string;
  readonly headers: Headers;
  readonly partition: number;
  readonly offset: number;
  /** Real time. */
  readonly writtenAtMs: number;
  /** False for what is read before the service has caught up. */
  readonly isLive: boolean;
}

/**
 * Any controller or class provider may have these. But for `onInputsChanged`, they take turns with the event handlers
 * and the ticks of `context.every`: only one runs at a time.
 */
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
}
