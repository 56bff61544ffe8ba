import { Controller, Inject, type OnModuleInit } from '@nestjs/common';
import { ContextIdFactory, ModuleRef } from '@nestjs/core';
import { EventPattern, Payload } from '@nestjs/microservices';
import type { Command, LiveBusesEvent, OutagesEvent } from '#events';
import { Scheduler, SETTINGS, type Restored, type ServiceHooks } from '#service';
import type { NetworkSettings, Settings } from '#settings';
import type { Seconds } from '#time';
import type { Assignment } from './assignment.js';
import { isForPlanner } from './commands.js';
import { isAnswer } from './dispatcher.js';
import { NetworkPlanner } from './network-planner.js';
import { Threads } from './threads.js';

const REVIEW_EVERY: Seconds = 10;

@Controller()
export class PlannerController implements OnModuleInit, ServiceHooks {
  private readonly planners = new Map<string, NetworkPlanner>();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly moduleRef: ModuleRef,
    private readonly scheduler: Scheduler,
    private readonly threads: Threads,
  ) {}

  @EventPattern('outages')
  onOutages(@Payload() event: OutagesEvent): void {
    this.planners.get(event.network)?.reviewSoon(event);
  }

  @EventPattern('commands')
  async onCommand(@Payload() command: Command): Promise<void> {
    if (isForPlanner(command)) await this.planners.get(command.network)?.obey(command);
    else if (isAnswer(command)) await this.planners.get(command.network)?.takeAnswer(command);
  }

  @EventPattern('live-buses')
  onLiveBuses(@Payload() event: LiveBusesEvent): void {
    this.planners.get(event.network)?.hearBuses(event);
  }

  onModuleInit(): void {
    this.scheduler.every(REVIEW_EVERY, () => this.planners.forEach((planner) => planner.reviewSoon()));
  }

  async onNetworkAssigned(network: NetworkSettings, restored: Restored): Promise<void> {
    const contextId = ContextIdFactory.create();
    this.moduleRef.registerRequestByContextId<Assignment>({ network, restored }, contextId);
    const planner = await this.moduleRef.resolve(NetworkPlanner, contextId);
    this.planners.set(network.id, planner);
    planner.open();
  }

  onNetworkRevoked(network: string): void {
    this.planners.get(network)?.close();
    this.planners.delete(network);
  }

  /** One network that cannot be loaded must not stop the others. A planner that can load none is set up wrongly. */
  async onCaughtUp(): Promise<void> {
    if (this.planners.size === 0) return this.threads.tryOut(this.settings.networks.map(({ id }) => id));
    const errors = await Promise.all([...this.planners.values()].map((planner) => planner.loaded()));
    if (errors[0] && errors.every(Boolean)) throw errors[0];
  }

  async onInputsChanged({ id }: NetworkSettings): Promise<void> {
    await this.threads.load(id);
    this.planners.get(id)?.reviewSoon();
  }

  describeHealth(): { detail?: string } {
    const failures = [...this.planners].flatMap(([network, { failure }]) => (failure ? `${network}: ${failure}` : []));
    return { detail: failures.join(' ') || undefined };
  }
}
