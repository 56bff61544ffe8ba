import type { Link } from '../../src/views.js';
import { element, note, type Content } from '../dom.js';
import { state } from '../state.js';

const GROUPS: Record<Link['kind'], string> = { orders: 'Orders', feed: 'Feeds' };

/** These lead to what is published, whichever plan the page shows. */
export function links(): Content {
  const all = state.network?.links;
  if (!all) return [];
  if (all.length === 0) return note('Set console.publisherUrl to see links to the drivers’ orders and the feeds.');
  return Object.entries(GROUPS).map(([kind, name]) => {
    const anchors = all
      .filter((link) => link.kind === kind)
      .map(({ label, url }) => element('a', { href: url, target: '_blank', rel: 'noreferrer' }, label));
    return element('p', {}, element('b', {}, name), anchors);
  });
}
