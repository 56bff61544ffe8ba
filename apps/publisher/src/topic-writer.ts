import { Inject, Injectable } from '@nestjs/common';
import type { Logger } from 'pino';
import { z } from 'zod';
import { checkpointRecord, CLOCK, Leases, LOGGER, Snapshots, TopicClient } from '#service';
import type { Clock, EpochSeconds } from '#time';
import { LONGEST_LEAD } from './feed-time.js';
import type { LiveFeed } from './live-feed.js';
import type { NetworkFeeds } from './network-feeds.js';

const checkpointSchema = z.object({ version: z.literal(1), timestamp: z.number().int() });

/**
 * Writes each feed to its topic whenever it has a new version, and notes the timestamp that it went out with.
 * One replica writes for each network: the feeds of two would interleave, and their timestamps would go back.
 */
@Injectable()
export class TopicWriter {
  private readonly written = new WeakMap<LiveFeed, string>();

  constructor(
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly client: TopicClient,
    private readonly leases: Leases,
    private readonly snapshots: Snapshots,
  ) {}

  start(networks: ReadonlyMap<string, NetworkFeeds>): void {
    this.leases.join({ name: 'feed-writer', onAssigned: ({ id }) => this.write(networks.get(id)!, { isForced: true }) });
  }

  /** By network: the latest timestamp that an earlier process wrote. */
  async lastTimestamps(networks: readonly string[]): Promise<Map<string, EpochSeconds>> {
    const { clock, logger } = this;
    const restore = await this.snapshots.read(['checkpoints']);
    const timestamps = new Map<string, EpochSeconds>();
    for (const network of networks) {
      const timestamp = checkpointSchema.safeParse(restore(network).checkpoints?.state).data?.timestamp;
      if (timestamp === undefined) continue;
      if (timestamp <= clock.now() + LONGEST_LEAD) timestamps.set(network, timestamp);
      else logger.warn({ network, timestamp }, 'The last feed is dated far ahead of the clock, so timestamps start anew');
    }
    return timestamps;
  }

  async write({ network: { id: network, publishing }, byName }: NetworkFeeds, { isForced = false } = {}): Promise<void> {
    if (!this.leases.find(network)) return;
    const profile = publishing.topicProfile;
    const timestamps: EpochSeconds[] = [];
    for (const [feed, { tripUpdates, alerts }] of byName) {
      for (const [topic, live, headers] of [
        ['trip-updates', tripUpdates[profile], { feed, profile }],
        ['service-alerts', alerts, { feed }],
      ] as const) {
        const now = this.clock.now();
        const resource = isForced || live.version(now) !== this.written.get(live) ? live.read('pb', now) : undefined;
        if (!resource) continue;
        this.written.set(live, resource.version);
        timestamps.push(resource.timestamp);
        const value = Buffer.concat([resource.head, (await resource.body()).bytes]);
        this.client.emitLatest(topic, { key: `${network}/${feed}`, value, headers });
      }
    }
    if (timestamps.length === 0) return;
    const state: z.infer<typeof checkpointSchema> = { version: 1, timestamp: Math.max(...timestamps) };
    this.client.emitLatest('checkpoints', checkpointRecord('publisher', network, state));
  }
}
