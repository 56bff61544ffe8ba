import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { ServiceContext, type Share } from '#service';
import type { EpochSeconds } from '#time';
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
  private written = new WeakMap<LiveFeed, string>();
  private share?: Share;

  constructor(private readonly context: ServiceContext) {}

  start(networks: ReadonlyMap<string, NetworkFeeds>): void {
    this.share = this.context.share('feed-writer', {
      onAssigned: async () => {
        this.written = new WeakMap();
        for (const feeds of networks.values()) await this.write(feeds);
      },
    });
  }

  /** By network: the latest timestamp that an earlier process wrote. */
  async lastTimestamps(): Promise<Map<string, EpochSeconds>> {
    const { clock, logger, service } = this.context;
    const timestamps = new Map<string, EpochSeconds>();
    for (const { network, service: writer, state } of (await this.context.readLatest('checkpoints')).values()) {
      const timestamp = writer === service ? checkpointSchema.safeParse(state).data?.timestamp : undefined;
      if (timestamp === undefined) continue;
      if (timestamp <= clock.now() + LONGEST_LEAD) timestamps.set(network, timestamp);
      else logger.warn({ network, timestamp }, 'The last feed is dated far ahead of the clock, so timestamps start anew');
    }
    return timestamps;
  }

  async write({ network: { id: network, publishing }, byName }: NetworkFeeds): Promise<void> {
    const { context, share } = this;
    if (!share?.holds(network)) return;
    const profile = publishing.topicProfile;
    const timestamps: EpochSeconds[] = [];
    for (const [feed, { tripUpdates, alerts }] of byName) {
      for (const [topic, live, headers] of [
        ['trip-updates', tripUpdates[profile], { feed, profile }],
        ['service-alerts', alerts, { feed }],
      ] as const) {
        const now = context.clock.now();
        const resource = live.version(now) === this.written.get(live) ? undefined : live.read('pb', now);
        if (!resource) continue;
        this.written.set(live, resource.version);
        timestamps.push(resource.timestamp);
        share.publishLatest(topic, `${network}/${feed}`, Buffer.concat([resource.head, (await resource.body()).bytes]), headers);
      }
    }
    if (timestamps.length === 0) return;
    const state: z.infer<typeof checkpointSchema> = { version: 1, timestamp: Math.max(...timestamps) };
    share.publishLatest('checkpoints', `${network}/${context.service}`, {
      version: 1,
      network,
      service: context.service,
      state,
    });
  }
}
