import { Inject, Injectable } from '@nestjs/common';
import type { Logger } from 'pino';
import { lastValueFrom } from 'rxjs';
import { digest } from '#digest';
import type { Notification } from '#events';
import { InputError } from '#files';
import { MessageRejected, type Message } from '#messaging';
import { MINUTE, type Clock } from '#time';
import { Secrets } from './secrets.js';
import { CLOCK, LOGGER, ServiceInfo } from './tokens.js';
import { TopicClient } from './topic-client.js';

const SAMPLE_BYTES = 64 * 1024;
const REASON_LENGTH = 500;

export interface Notice extends Pick<Notification, 'network' | 'kind' | 'severity' | 'message' | 'planId' | 'commandId'> {
  readonly outageIds?: readonly string[];
  /** Notices that say the same on the same occasion share an id. Where not given, it is the minute. */
  readonly occasion?: string | number;
}

/** Tells the operator what has happened, on the `notifications` and `dead-letters` topics and in the log. */
@Injectable()
export class Notifier {
  constructor(
    private readonly client: TopicClient,
    private readonly service: ServiceInfo,
    private readonly secrets: Secrets,
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  notify({ occasion, outageIds = [], severity, message: text, ...about }: Notice): Promise<void> {
    const [service, at, message] = [this.service.name, this.clock.now(), this.secrets.hide(text)];
    const identity = [about.network, about.kind, message, outageIds, about.planId, about.commandId];
    const id = digest([service, identity, occasion ?? Math.floor(at / MINUTE)], 20);
    this.logger[severity === 'warning' ? 'warn' : severity]({ ...about, outageIds }, text);
    const event = { id, at, service, severity, message, outageIds: [...outageIds], ...about };
    return lastValueFrom(this.client.emit('notifications', { key: about.network, value: { version: 1, ...event } }));
  }

  /** Writes a dead letter, unless `isRepeat` says that an earlier reading did. */
  async setAside(rejected: Message, error: unknown, isRepeat: boolean, network = ''): Promise<void> {
    const { topic, key, partition, offset, value } = rejected;
    const isExpected = error instanceof MessageRejected || error instanceof InputError;
    if (!isExpected) this.logger.error({ err: error, network, topic, offset }, 'A handler failed');
    const reason = (error instanceof Error ? error.message : String(error)).slice(0, REASON_LENGTH);
    if (isRepeat) return this.logger.warn({ network, topic, offset, reason }, 'Skipped a message');
    const sample = value.subarray(0, SAMPLE_BYTES).toString('base64');
    const original = { topic, key: key.slice(0, 200), partition, offset, bytes: value.length, sample };
    const letter = { version: 1, at: this.clock.now(), service: this.service.name, reason, ...original } as const;
    await lastValueFrom(this.client.emit('dead-letters', { key: network, value: letter }));
    const message = `A message on the ${topic} topic was set aside. ${reason}`;
    if (network) await this.notify({ network, kind: 'message-rejected', severity: 'warning', message });
    else this.logger.warn({ topic, offset }, message);
  }
}
