import { Controller } from '@nestjs/common';
import { EventPattern, Payload } from '@nestjs/microservices';
import type { Command, OutagesEvent } from '#events';
import { ServiceContext, type Restored, type ServiceHooks } from '#service';
import type { NetworkSettings } from '#settings';
import type { Seconds } from '#time';
import { isForPlanner } from './commands.js';
import { Desk } from './desk.js';
import { Threads } from './threads.js';

const REVIEW_EVERY: Seconds = 10;

@Controller()
export class TopicsController implements ServiceHooks {
  private readonly desks = new Map<string, Desk>();

  constructor(
    private readonly context: ServiceContext,
    private readonly threads: Threads,
  ) {
    context.every(REVIEW_EVERY, () => this.desks.forEach((desk) => desk.wake()));
    context.describeHealth = () => {
      const failures = [...this.desks].flatMap(([network, { failure }]) => (failure ? `${network}: ${failure}` : []));
      return { detail: failures.join(' ') || undefined };
    };
  }

  onNetworkAssigned({ id }: NetworkSettings, restored: Restored): void {
    this.desks.set(id, new Desk(this.context, this.threads, id, restored));
  }

  onNetworkRevoked(network: string): void {
    this.desks.get(network)?.close();
    this.desks.delete(network);
  }

  /** One network that cannot be loaded must not stop the others. A planner that can load none is set up wrongly. */
  async onCaughtUp(): Promise<void> {
    if (this.desks.size === 0) return this.threads.tryOut(this.context.settings.networks.map(({ id }) => id));
    const errors = await Promise.all([...this.desks.values()].map((desk) => desk.loaded()));
    if (errors[0] && errors.every(Boolean)) throw errors[0];
  }

  async onInputsChanged({ id }: NetworkSettings): Promise<void> {
    await this.threads.load(id);
    this.desks.get(id)?.wake();
  }

  @EventPattern('outages')
  onOutages(@Payload() event: OutagesEvent): void {
    this.desks.get(event.network)?.hear(event);
  }

  @EventPattern('commands')
  async onCommand(@Payload() command: Command): Promise<void> {
    if (isForPlanner(command)) await this.desks.get(command.network)?.obey(command);
  }
}
