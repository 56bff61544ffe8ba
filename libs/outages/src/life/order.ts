/** Which of two messages is the later. A full feed is compared with the last full feed, and a single alert with itself. */
import type { Outage } from '#events';
import type { AlertFeed } from '#realtime';
import { MINUTE, type EpochSeconds } from '#time';
import { sourceOf, type AlertVersion, type Ledger, type SourceState } from './ledger.js';

/** A feed dated further ahead than this comes from a wrong clock, as after a slip over daylight saving. */
const LONGEST_LEAD = 2 * MINUTE;
/** How many alerts that close nothing any more are remembered, in case an older message about one is still on its way. */
const MOST_PAST_VERSIONS = 500;

/** One message dated far ahead must not shut out all that follow. */
function isOlder(timestamp: EpochSeconds | undefined, newest: EpochSeconds | undefined, now: EpochSeconds): boolean {
  if (timestamp === undefined || newest === undefined || timestamp >= newest) return false;
  return newest <= now + LONGEST_LEAD || timestamp > now + LONGEST_LEAD;
}

/** Whether a newer full feed of this source has been heard. */
export function isStale(ledger: Ledger, source: string, { timestamp }: Pick<AlertFeed, 'timestamp'>, now: EpochSeconds): boolean {
  return isOlder(timestamp, sourceOf(ledger, source).timestamp, now);
}

/** The alerts of which something newer than this message has been heard. */
export function outdatedIds({ versions = [] }: SourceState, { timestamp }: AlertFeed, now: EpochSeconds): Set<string> {
  return new Set(versions.filter((version) => isOlder(timestamp, version.timestamp, now)).map(({ id }) => id));
}

/** The alerts that a tombstone deletes: those last sent under its key, and the one that the key names. */
export function alertsUnder(ledger: Ledger, source: string, key: string): string[] {
  const sent = (sourceOf(ledger, source).versions ?? []).filter((version) => version.key === key);
  return [...new Set([key, ...sent.map(({ id }) => id)])];
}

/** Only alerts that close something, did so, or were deleted are followed. */
export function versionsAfter(
  before: SourceState,
  { feed, outages, key }: { feed: AlertFeed; outages: readonly Outage[]; key?: string },
  outdated: ReadonlySet<string>,
): AlertVersion[] | undefined {
  const { versions = [] } = before;
  if (feed.complete) return outdated.size > 0 ? versions.filter(({ id }) => outdated.has(id)) : undefined;
  const closing = new Set([...before.outages, ...outages].map(({ alertIds }) => alertIds[0]));
  const known = new Map(versions.map((version) => [version.id, version]));
  const followed = feed.alerts.map(({ id }) => id).filter((id) => closing.has(id) || known.has(id));
  const heard = [...followed, ...feed.deletedIds].filter((id) => !outdated.has(id));
  if (heard.length === 0) return before.versions;
  for (const id of heard) {
    const timestamp = feed.timestamp ?? known.get(id)?.timestamp;
    known.delete(id);
    known.set(id, { id, ...(timestamp !== undefined && { timestamp }), ...(key !== undefined && { key }) });
  }
  return [...known.values()].filter(({ id }, i) => closing.has(id) || i >= known.size - MOST_PAST_VERSIONS);
}
