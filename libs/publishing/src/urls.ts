import type { Profile } from './trip-updates.js';

export type FeedFormat = 'pb' | 'json';

const under = (...parts: string[]): string => ['/feeds', ...parts.map(encodeURIComponent)].join('/');

/** Where the publisher serves each thing, as paths from its root. `feed` is the name of a GTFS feed. */
export const feedPaths = {
  /** JSON that lists all the others. */
  index: (): string => under(),
  tripUpdates: (network: string, feed: string, profile: Profile = 'standard', format: FeedFormat = 'pb'): string =>
    under(network, feed, profile, `trip-updates.${format}`),
  /** With the agency's own trip updates, for a feed that has them in its settings. */
  merged: (network: string, feed: string, profile: Profile = 'standard', format: FeedFormat = 'pb'): string =>
    under(network, feed, profile, `merged.${format}`),
  alerts: (network: string, feed: string, format: FeedFormat = 'pb'): string => under(network, feed, `alerts.${format}`),
  patchedGtfs: (network: string, feed: string): string => under(network, feed, 'gtfs.zip'),
  orders: (network: string, format: 'html' | 'csv' = 'html'): string => under(network, `orders.${format}`),
};
