/** Topics on which an agency gives each alert a key of its own. */
import type { AlertFeed } from '#realtime';
import type { Delivery } from '#service';

/** The record's key without the network's id; nothing where that is all of it. */
export function alertKeyOf({ key, network }: Delivery): string | undefined {
  if (key === network || key === '') return undefined;
  return key.startsWith(`${network}/`) ? key.slice(network.length + 1) : key;
}

/** A tombstone deletes the alerts under its key. Under the network's own key it is an empty feed. */
export function deletionOf(alertIds: readonly string[] | undefined): AlertFeed {
  return { complete: alertIds === undefined, alerts: [], deletedIds: alertIds ?? [], unreadable: [], otherEntities: 0 };
}

/** Producers often leave FULL_DATASET in the header of a single alert. Its key shows that it says nothing of the others. */
export function underKey(feed: AlertFeed, key: string | undefined): AlertFeed {
  if (key === undefined || !feed.complete) return feed;
  const ids = [...[...feed.alerts, ...feed.unreadable].map(({ id }) => id), ...feed.deletedIds];
  const updates = ids.length === 0 && feed.otherEntities === 1 ? (feed.readTripUpdates?.() ?? []) : [];
  const isSingle = ids.length === 1 ? ids[0] === key : updates.some(({ id, tripId }) => id === key || tripId === key);
  return isSingle ? { ...feed, complete: false } : feed;
}
