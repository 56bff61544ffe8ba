import { Controller, Get, Inject, Injectable, Module, type OnModuleInit } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { lastValueFrom } from 'rxjs';
import type { OutagesEvent } from '#events';
import { checkpointRecord, CLOCK, MessageRejected, Scheduler, ServiceModule, TopicClient } from '#service';
import type { Delivery, Restored, ServiceHooks } from '#service';
import type { NetworkSettings } from '#settings';
import type { Clock } from '#time';

/** An owner that counts each network's alerts, and announces the count as the time of an outages event. */
@Controller()
export class Counter implements OnModuleInit, ServiceHooks {
  readonly counts = new Map<string, number>();
  readonly ticks: number[] = [];

  constructor(
    @Inject(CLOCK) private readonly clock: Clock,
    private readonly client: TopicClient,
    private readonly scheduler: Scheduler,
  ) {}

  onModuleInit() {
    this.scheduler.every(10, () => void this.ticks.push(this.clock.now()));
  }

  onNetworkAssigned({ id }: NetworkSettings, { checkpoints }: Restored) {
    this.counts.set(id, Number(checkpoints?.state ?? 0));
  }

  onNetworkRevoked(id: string) {
    this.counts.delete(id);
  }

  @EventPattern('alerts')
  async onAlert(@Payload() bytes: Buffer, @Ctx() { network }: Delivery) {
    if (bytes.toString() === 'refuse') throw new MessageRejected('It says refuse');
    if (bytes.toString() === 'crash') throw new TypeError('a bug');
    const count = this.counts.get(network)! + 1;
    this.counts.set(network, count);
    await lastValueFrom(this.client.emit('checkpoints', checkpointRecord('detector', network, count)));
    await lastValueFrom(this.client.emit('outages', { key: network, value: { version: 1, network, at: count, outages: [] } }));
  }
}

export const asOwner = ServiceModule.forRoot({ name: 'detector', role: 'owner', restores: ['checkpoints', 'outages'] });

@Module({ imports: [asOwner], controllers: [Counter] })
export class CounterModule {}

/** Loads nothing. Tests put their own in its place. */
@Injectable()
export class Loader implements ServiceHooks {
  async onInputsChanged() {}
}

/** A replica that serves the outages events that it has heard. */
@Controller()
export class Board {
  readonly heard: string[] = [];

  @EventPattern('outages')
  onOutages(@Payload() event: OutagesEvent, @Ctx() { isLive }: Delivery) {
    this.heard.push(`${event.network} ${event.at}${isLive ? '' : ' (from before)'}`);
  }

  @Get('heard')
  list() {
    return this.heard;
  }
}

@Module({ imports: [ServiceModule.forRoot({ name: 'publisher', role: 'replica' })], controllers: [Board], providers: [Loader] })
export class BoardModule {}
