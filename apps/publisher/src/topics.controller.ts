import { Controller } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import type { LiveBusesEvent, OrdersEvent, OutagesEvent, PlanEvent, TopicName } from '#events';
import { MessageRejected, type Delivery } from '#service';
import { Monitor } from './monitor.js';
import { PublisherService } from './publisher.service.js';

/** Notes each event. The publisher makes the feeds once a run of events is over. */
@Controller()
export class TopicsController {
  private readonly withPlanEvent = new Set<string>();

  constructor(
    private readonly publisher: PublisherService,
    private readonly monitor: Monitor,
  ) {}

  @EventPattern<TopicName>('outages')
  onOutages(@Payload() event: OutagesEvent, @Ctx() { network, isLive }: Delivery): void {
    this.publisher.networks.get(network)!.setOutages(event);
    this.monitor.heard(network, 'trains', event.heardAtMs, isLive);
  }

  @EventPattern<TopicName>('orders')
  onOrders(@Payload() event: OrdersEvent, @Ctx() { network }: Delivery): void {
    this.publisher.networks.get(network)!.setOrders(event);
  }

  @EventPattern<TopicName>('live-buses')
  onLiveBuses(@Payload() event: LiveBusesEvent, @Ctx() { network }: Delivery): void {
    this.publisher.networks.get(network)!.setLiveBuses(event);
  }

  @EventPattern<TopicName>('plans')
  async onPlan(@Payload() { plan, heardAtMs }: PlanEvent, @Ctx() { network, isLive }: Delivery): Promise<void> {
    const feeds = this.publisher.networks.get(network)!;
    if (isLive || !this.withPlanEvent.has(network)) feeds.setPlan(plan);
    this.withPlanEvent.add(network);
    // Every plan is judged, so that replicas agree on the last good one however the events were batched.
    const isValid = await feeds.fallBackOn(plan);
    if (plan && isValid) this.monitor.heard(network, plan.stage, heardAtMs, isLive);
    // At start the transport offers the latest plan first, and answers a rejection with the one before it.
    if (!isValid && !isLive) throw new MessageRejected(`Plan ${plan?.id} failed validation`);
  }
}
