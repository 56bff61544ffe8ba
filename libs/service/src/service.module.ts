import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { Module, type DynamicModule } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import type { Logger } from 'pino';
import { DeadLetters } from './dead-letters.js';
import { Health } from './health.js';
import { Hooks } from './hooks.js';
import { InputFiles } from './input-files.js';
import { Leases } from './leases.js';
import { Notifier } from './notifier.js';
import { Repair } from './repair.js';
import { Scheduler } from './scheduler.js';
import { Snapshots } from './snapshots.js';
import { LOGGER, ServiceInfo } from './tokens.js';
import { TopicClient } from './topic-client.js';
import { TopicServer } from './topic-server.js';

export const PROCESS_LOGGER = Symbol('ProcessLogger');

const exported = [TopicClient, Notifier, Scheduler, InputFiles, Leases, Snapshots];

/** Connects a service's module to the topics. `System` provides what the services of a process share. */
@Module({ imports: [DiscoveryModule], providers: [...exported, TopicServer, DeadLetters, Repair, Hooks, Health] })
export class ServiceModule {
  static forRoot(options: Omit<ServiceInfo, 'instance'>): DynamicModule {
    const identify = (): ServiceInfo => ({ ...options, instance: `${hostname()}-${randomBytes(3).toString('hex')}` });
    const label = (logger: Logger, { name, instance }: ServiceInfo): Logger => logger.child({ service: name, instance });
    const providers = [
      { provide: ServiceInfo, useFactory: identify },
      { provide: LOGGER, useFactory: label, inject: [PROCESS_LOGGER, ServiceInfo] },
    ];
    return { module: ServiceModule, global: true, providers, exports: [...exported, ...providers] };
  }
}
