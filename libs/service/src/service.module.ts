import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { Module, type DynamicModule } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { Health } from './health.js';
import { Hooks } from './hooks.js';
import { InputFiles } from './input-files.js';
import { Leases } from './leases.js';
import { Notifier } from './notifier.js';
import { Scheduler } from './scheduler.js';
import { Snapshots } from './snapshots.js';
import { ServiceInfo } from './tokens.js';
import { TopicClient } from './topic-client.js';
import { TopicServer } from './topic-server.js';

const exported = [TopicClient, Notifier, Scheduler, InputFiles, Leases, Snapshots];

/** Connects a service's module to the topics. `System` provides what the services of a process share. */
@Module({ imports: [DiscoveryModule], providers: [...exported, TopicServer, Hooks, Health] })
export class ServiceModule {
  static forRoot(options: Omit<ServiceInfo, 'instance'>): DynamicModule {
    const identify = (): ServiceInfo => ({ ...options, instance: `${hostname()}-${randomBytes(3).toString('hex')}` });
    const providers = [{ provide: ServiceInfo, useFactory: identify }];
    return { module: ServiceModule, global: true, providers, exports: [...exported, ServiceInfo] };
  }
}
