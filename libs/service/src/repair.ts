import type { Logger } from 'pino';
import type { TopicName } from '#events';
import { serialOf, type Serial } from '#messaging';
import type { Host } from './host.js';
import { logFailure } from './outbox.js';
import type { Tenures } from './tenures.js';

interface Ending {
  readonly topic: TopicName;
  readonly key: string;
  /** Of the last record under the key. */
  readonly last: Serial;
  /** The highest count that has been stored in each epoch. */
  readonly stored: Map<number, number>;
}

/**
 * Keeps the owner's snapshot last under its key. Readers skip a write that lands late, but compaction would keep that one
 * alone, so the owner writes its own again.
 */
export class Repair {
  private readonly endings = new Map<string, Ending>();

  constructor(
    private readonly host: Host,
    private readonly tenures: Tenures,
    private readonly logger: Logger,
  ) {}

  watch(topics: readonly TopicName[]): void {
    const reader = this.host.log.watch(topics, this.host.fail, (records) => {
      for (const record of records) {
        const { topic, key } = record;
        const last = serialOf(record);
        const stored = this.endings.get(`${topic}/${key}`)?.stored ?? new Map<number, number>();
        if (!last) {
          // Another producer's word stands.
          this.endings.delete(`${topic}/${key}`);
          continue;
        }
        stored.set(last.epoch, Math.max(last.count, stored.get(last.epoch) ?? 0));
        this.endings.set(`${topic}/${key}`, { topic, key, last, stored });
      }
      this.check();
    });
    this.host.sideReaders.push(reader);
  }

  /** Call it too once a network has been taken over. */
  check(): void {
    for (const { topic, key, last, stored } of this.endings.values()) {
      const tenure = this.tenures.find(key);
      const message = tenure?.latest(topic, key);
      const own = message && serialOf(message);
      // A later epoch is a successor's, of whom this process is yet to hear.
      if (!own || last.epoch > tenure!.epoch()) continue;
      const isOnItsWay = (stored.get(own.epoch) ?? 0) < own.count;
      if (isOnItsWay || (last.epoch === own.epoch && last.count === own.count)) continue;
      this.logger.warn({ topic, key }, 'A write landed late, so the present snapshot is written again');
      const written = this.host.log.append(topic, [tenure!.number(topic, message)], this.tenures.fence(key));
      this.host.activity.track(written).catch(logFailure(this.logger));
    }
  }
}
