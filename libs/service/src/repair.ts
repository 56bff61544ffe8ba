import { Inject, Injectable } from '@nestjs/common';
import type { Logger } from 'pino';
import type { TopicName } from '#events';
import { Log, serialOf, type Serial } from '#messaging';
import type { ServiceHooks } from './hooks.js';
import { Leases } from './leases.js';
import { Scheduler } from './scheduler.js';
import { slotOf } from './snapshots.js';
import { Supervisor } from './supervisor.js';
import { LOGGER } from './tokens.js';

/** Readers skip a write that lands late, but compaction would keep that one alone, so the owner writes its own again. */
@Injectable()
export class Repair implements ServiceHooks {
  /** By topic and key: the serial of the last record, and the highest count that has been stored in each epoch. */
  private readonly ends = new Map<string, { topic: TopicName; key: string; last: Serial; stored: Map<number, number> }>();

  constructor(
    private readonly log: Log,
    private readonly leases: Leases,
    private readonly scheduler: Scheduler,
    private readonly supervisor: Supervisor,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  watch(topics: readonly TopicName[]): void {
    const reader = this.log.watch(topics, this.supervisor.fail, (records) => {
      for (const { topic, key, headers } of records) {
        const [slot, last] = [slotOf({ topic, key }), serialOf({ headers })];
        const stored = this.ends.get(slot)?.stored ?? new Map<number, number>();
        // A record with no serial is another producer's, whose word stands.
        if (!last) this.ends.delete(slot);
        else
          this.ends.set(slot, {
            topic,
            key,
            last,
            stored: stored.set(last.epoch, Math.max(last.count, stored.get(last.epoch) ?? 0)),
          });
      }
      this.check();
    });
    this.supervisor.readers.push(reader);
  }

  onNetworkAssigned(): void {
    this.check();
  }

  private check(): void {
    for (const [slot, { topic, key, last, stored }] of this.ends) {
      const lease = this.leases.find(key);
      const message = lease?.latest.get(slot);
      const own = message && serialOf(message);
      // A later epoch is a successor's, of whom this process is yet to hear.
      if (!lease || !own || last.epoch > lease.epoch) continue;
      const isOnItsWay = (stored.get(own.epoch) ?? 0) < own.count;
      if (isOnItsWay || (last.epoch === own.epoch && last.count === own.count)) continue;
      this.logger.warn({ topic, key }, 'A write landed late, so the present snapshot is written again');
      this.scheduler.background(this.log.append(topic, [lease.number(topic, message)], this.leases.fence(lease)));
    }
  }
}
