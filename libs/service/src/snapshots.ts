import { Inject, Injectable } from '@nestjs/common';
import type { Logger } from 'pino';
import type { EventOf, TopicName } from '#events';
import { decodeEvent, Log, slotOf, type Message } from '#messaging';
import { LOGGER, ServiceInfo } from './tokens.js';

/** A network's last event on each compacted topic. The checkpoint is the service's own. */
export type Restored = { readonly [Name in TopicName]?: EventOf<Name> };

/** How many snapshots of a key to fall back through, should the newest be unreadable. */
const FALLBACKS = 4;

/** The last few messages under each topic and key, newest first. */
export class RecentMessages extends Map<string, Message[]> {
  add(message: Message): void {
    this.set(slotOf(message), [message, ...(this.get(slotOf(message)) ?? [])].slice(0, FALLBACKS));
  }
}

type Restore = (network: string, onFound?: (message: Message, isNewest: boolean) => void) => Restored;

@Injectable()
export class Snapshots {
  constructor(
    private readonly log: Log,
    private readonly service: ServiceInfo,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Reads compacted topics to their end, and gives the function that decodes one network's part. */
  async read(topics: readonly TopicName[]): Promise<Restore> {
    const recent = new RecentMessages();
    if (topics.length > 0) await this.log.read(topics, (message) => recent.add(message));
    return (network, onFound) => {
      const restored: Record<string, unknown> = {};
      for (const topic of topics) {
        const key = topic === 'checkpoints' ? `${network}/${this.service.name}` : network;
        for (const [age, message] of (recent.get(slotOf({ topic, key })) ?? []).entries()) {
          try {
            restored[topic] = decodeEvent(topic, message);
            onFound?.(message, age === 0);
            break;
          } catch (error) {
            this.logger.warn({ network, topic, offset: message.offset, reason: (error as Error).message }, 'Skipped a message');
          }
        }
      }
      return restored;
    };
  }
}
