import { Controller, Get } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import type { OutagesEvent } from '#events';
import { MessageRejected, ServiceContext } from '#service';
import type { Delivery, Restored, ServiceDefinition, ServiceHooks } from '#service';
import type { NetworkSettings } from '#settings';

/** An owner that counts each network's alerts, and announces the count as the time of an outages event. */
@Controller()
export class Counter implements ServiceHooks {
  readonly counts = new Map<string, number>();
  readonly ticks: number[] = [];

  constructor(readonly context: ServiceContext) {
    context.every(10, () => void this.ticks.push(context.clock.now()));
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
    await this.context.saveCheckpoint(network, count);
    await this.context.publish('outages', network, { version: 1, network, at: count, outages: [] });
  }
}

export const counterService: ServiceDefinition = {
  name: 'detector',
  role: 'owner',
  restores: ['checkpoints', 'outages'],
  controllers: [Counter],
};

/** A replica that serves the outages events that it has heard. */
@Controller()
export class Board implements ServiceHooks {
  static loading: Promise<void> | undefined;
  static reload: (network: NetworkSettings) => Promise<void> = async () => {};
  readonly heard: string[] = [];

  onNetworkAssigned() {
    return Board.loading;
  }

  onInputsChanged(network: NetworkSettings) {
    return Board.reload(network);
  }

  @EventPattern('outages')
  onOutages(@Payload() event: OutagesEvent, @Ctx() { isLive }: Delivery) {
    this.heard.push(`${event.network} ${event.at}${isLive ? '' : ' (from before)'}`);
  }

  @Get('heard')
  list() {
    return this.heard;
  }
}

export const boardService: ServiceDefinition = { name: 'publisher', role: 'replica', controllers: [Board] };
