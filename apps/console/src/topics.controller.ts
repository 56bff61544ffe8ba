import { Controller } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import type {
  Command,
  HealthEvent,
  LiveBusesEvent,
  Notification,
  OrdersEvent,
  OutagesEvent,
  PlanEvent,
  ProposalsEvent,
} from '#events';
import type { Delivery } from '#service';
import { ConsoleState } from './console-state.js';

@Controller()
export class TopicsController {
  constructor(private readonly state: ConsoleState) {}

  @EventPattern<string>('outages')
  onOutages(@Payload() { outages }: OutagesEvent, @Ctx() { network }: Delivery): void {
    this.state.network(network).outages = outages;
  }

  @EventPattern<string>('plans')
  onPlan(@Payload() { plan }: PlanEvent, @Ctx() { network }: Delivery): void {
    this.state.network(network).plan = plan;
  }

  @EventPattern<string>('proposals')
  onProposals(@Payload() proposals: ProposalsEvent, @Ctx() { network }: Delivery): void {
    this.state.network(network).proposals = proposals;
  }

  @EventPattern<string>('orders')
  onOrders(@Payload() orders: OrdersEvent, @Ctx() { network }: Delivery): void {
    this.state.network(network).orders = orders;
  }

  @EventPattern<string>('live-buses')
  onLiveBuses(@Payload() liveBuses: LiveBusesEvent, @Ctx() { network }: Delivery): void {
    this.state.network(network).liveBuses = liveBuses;
  }

  @EventPattern<string>('notifications')
  onNotification(@Payload() notification: Notification, @Ctx() { network }: Delivery): void {
    this.state.network(network).timeline.add(notification);
  }

  @EventPattern<string>('commands')
  onCommand(@Payload() command: Command, @Ctx() { network }: Delivery): void {
    this.state.network(network).timeline.add(command);
  }

  /** A live heartbeat is timed by this machine, whose clock may differ from the sender's. */
  @EventPattern<string>('health')
  onHeartbeat(@Payload() heartbeat: HealthEvent, @Ctx() { isLive }: Delivery): void {
    this.state.health.hear(heartbeat, isLive ? Date.now() : heartbeat.sentAtMs);
  }
}
