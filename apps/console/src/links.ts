import { feedPaths } from '#publishing';
import type { Feed } from '#schedule';
import type { Link } from './views.js';

/** Where the publisher serves a network's drivers' orders and feeds. */
export function linksOf(publisherUrl: string, network: string, feeds: readonly Feed[]): Link[] {
  const link = (kind: Link['kind'], label: string, path: string): Link => ({
    kind,
    label,
    url: publisherUrl.replace(/\/$/, '') + path,
  });
  return [
    link('orders', 'Printable page', feedPaths.orders(network, 'html')),
    link('orders', 'CSV', feedPaths.orders(network, 'csv')),
    ...feeds.flatMap(({ name }) => {
      const suffix = feeds.length > 1 ? ` (${name})` : '';
      return [
        link('feed', `Trip updates${suffix}`, feedPaths.tripUpdates(network, name, 'standard', 'json')),
        link('feed', `Rider alerts${suffix}`, feedPaths.alerts(network, name, 'json')),
      ];
    }),
    link('feed', 'All feeds', feedPaths.index()),
  ];
}
