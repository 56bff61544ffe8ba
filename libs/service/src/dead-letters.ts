import { Inject, Injectable } from '@nestjs/common';
import type { Logger } from 'pino';
import { lastValueFrom } from 'rxjs';
import { InputError } from '#files';
import { MessageRejected, type Message } from '#messaging';
import type { Clock } from '#time';
import { Notifier } from './notifier.js';
import { CLOCK, LOGGER, ServiceInfo } from './tokens.js';
import { TopicClient } from './topic-client.js';

const SAMPLE_BYTES = 64 * 1024;
const REASON_LENGTH = 500;

/** Sets aside a message that cannot be handled. Nest's Kafka transport would retry it for ever, and block its partition. */
@Injectable()
export class DeadLetters {
  constructor(
    private readonly client: TopicClient,
    private readonly notifier: Notifier,
    private readonly service: ServiceInfo,
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** With `isRepeat`, the letter was written on an earlier reading. */
  async add({ topic, key, partition, offset, value }: Message, error: unknown, isRepeat: boolean, network = ''): Promise<void> {
    const isExpected = error instanceof MessageRejected || error instanceof InputError;
    if (!isExpected) this.logger.error({ err: error, network, topic, offset }, 'A handler failed');
    const reason = (error instanceof Error ? error.message : String(error)).slice(0, REASON_LENGTH);
    if (isRepeat) return this.logger.warn({ network, topic, offset, reason }, 'Skipped a message');
    const sample = value.subarray(0, SAMPLE_BYTES).toString('base64');
    const original = { topic, key: key.slice(0, 200), partition, offset, bytes: value.length, sample };
    const letter = { version: 1, at: this.clock.now(), service: this.service.name, reason, ...original } as const;
    await lastValueFrom(this.client.emit('dead-letters', { key: network, value: letter }));
    const message = `A message on the ${topic} topic was set aside. ${reason}`;
    if (network) await this.notifier.notify({ network, kind: 'message-rejected', severity: 'warning', message });
    else this.logger.warn({ topic, offset }, message);
  }
}
