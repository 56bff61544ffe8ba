import { byProfile, feedPaths, type FeedFormat, type Profile } from '#publishing';
import type { NetworkFeeds } from './network-feeds.js';

type Formats = Record<FeedFormat, string>;

interface FeedEntry {
  readonly name: string;
  readonly tripUpdates: Record<Profile, Formats>;
  readonly merged?: Record<Profile, Formats>;
  readonly alerts: Formats;
  readonly patchedGtfs: string;
}

export interface FeedIndex {
  readonly version: 1;
  readonly networks: readonly {
    readonly id: string;
    /** The plan whose buses are in the feeds. */
    readonly planId: string | null;
    /** What failed validation, and what consumers will not apply. */
    readonly warnings: readonly string[];
    readonly orders: Record<'html' | 'csv', string>;
    readonly feeds: readonly FeedEntry[];
  }[];
}

function inFormats(pathOf: (format: FeedFormat) => string): Formats {
  return { pb: pathOf('pb'), json: pathOf('json') };
}

function inProfiles(pathOf: typeof feedPaths.tripUpdates, network: string, feed: string): Record<Profile, Formats> {
  return byProfile((profile) => inFormats((format) => pathOf(network, feed, profile, format)));
}

export function feedIndex(networks: readonly NetworkFeeds[]): FeedIndex {
  return {
    version: 1,
    networks: networks.map(({ network: { id }, latest, byName, plan }) => ({
      id,
      planId: plan?.id ?? null,
      warnings: latest ? [...latest.edition.rejections.map(({ message }) => message), ...latest.edition.warnings] : [],
      orders: { html: feedPaths.orders(id, 'html'), csv: feedPaths.orders(id, 'csv') },
      feeds: [...byName].map(([name, { merged }]) => ({
        name,
        tripUpdates: inProfiles(feedPaths.tripUpdates, id, name),
        merged: merged && inProfiles(feedPaths.merged, id, name),
        alerts: inFormats((format) => feedPaths.alerts(id, name, format)),
        patchedGtfs: feedPaths.patchedGtfs(id, name),
      })),
    })),
  };
}
