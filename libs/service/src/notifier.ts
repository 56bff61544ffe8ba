import { Inject, Injectable } from '@nestjs/common';
import type { Logger } from 'pino';
import { lastValueFrom } from 'rxjs';
import { digest } from '#digest';
import type { Notification } from '#events';
import { MINUTE, type Clock } from '#time';
import { Secrets } from './logger.js';
import { CLOCK, LOGGER, ServiceInfo } from './tokens.js';
import { TopicClient } from './topic-client.js';

export interface Notice extends Pick<Notification, 'network' | 'kind' | 'severity' | 'message' | 'planId' | 'commandId'> {
  readonly outageIds?: readonly string[];
  /** Notices that say the same on the same occasion share an id. Where not given, it is the minute. */
  readonly occasion?: string | number;
}

@Injectable()
export class Notifier {
  constructor(
    private readonly client: TopicClient,
    private readonly service: ServiceInfo,
    private readonly secrets: Secrets,
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Tells the operator, and writes a log line. */
  notify({ occasion, outageIds = [], severity, message: text, ...about }: Notice): Promise<void> {
    const [service, at, message] = [this.service.name, this.clock.now(), this.secrets.hide(text)];
    const identity = [about.network, about.kind, message, outageIds, about.planId, about.commandId];
    const id = digest([service, identity, occasion ?? Math.floor(at / MINUTE)], 20);
    this.logger[severity === 'warning' ? 'warn' : severity]({ ...about, outageIds }, text);
    const event = { id, at, service, severity, message, outageIds: [...outageIds], ...about };
    return lastValueFrom(this.client.emit('notifications', { key: about.network, value: { version: 1, ...event } }));
  }
}
