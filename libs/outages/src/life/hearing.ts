import { isDeepStrictEqual } from 'node:util';
import type { Outage } from '#events';
import type { AlertFeed } from '#realtime';
import { MINUTE, type EpochSeconds, type Seconds } from '#time';
import { lastsPast } from '../periods.js';
import type { Ledger, SourceState } from './ledger.js';
import { settle } from './settle.js';

const CATCH_UP_SECONDS = 10;
/** A feed dated further ahead than this comes from a wrong clock, as after a slip over daylight saving. */
const LONGEST_LEAD = 2 * MINUTE;

export interface Report {
  readonly source: string;
  readonly feed: AlertFeed;
  /** From an AlertJudge. */
  readonly outages: readonly Outage[];
  /** How long a feed that has become empty waits for a second one. */
  readonly graceSeconds: Seconds;
}

/** Whether a newer feed of this source has been heard. One feed dated far ahead must not shut out all that follow. */
export function isStale(ledger: Ledger, source: string, { timestamp }: AlertFeed, now: EpochSeconds): boolean {
  const newest = stateOf(ledger, source).timestamp;
  if (timestamp === undefined || newest === undefined || timestamp >= newest) return false;
  return newest <= now + LONGEST_LEAD || timestamp > now + LONGEST_LEAD;
}

/** Takes in a message. The `entries` of the result are the very same array where no alert behind an outage has changed. */
export function hear(ledger: Ledger, report: Report, now: EpochSeconds): Ledger {
  const { source, feed } = report;
  if (isStale(ledger, source, feed, now)) return ledger;
  const before = stateOf(ledger, source);
  const timestamp = feed.timestamp ?? before.timestamp;
  const after = { name: source, ...(timestamp !== undefined && { timestamp }), ...contentOf(before, report, now) };
  if (
    after.emptyUntil !== before.emptyUntil ||
    (after.outages !== before.outages && !isDeepStrictEqual(after.outages, before.outages))
  ) {
    return settle(ledger, withSource(ledger, after), now);
  }
  return timestamp === before.timestamp ? ledger : withSource(ledger, after);
}

/** A poll found the feed as it was, which confirms an empty one. */
export function hearUnchanged(ledger: Ledger, source: string, now: EpochSeconds): Ledger {
  const state = stateOf(ledger, source);
  return state.emptyUntil === undefined ? ledger : settle(ledger, withSource(ledger, { ...state, emptyUntil: now }), now);
}

/** Takes up a stored ledger, and forgets what any source but these has said. */
export function resume(ledger: Ledger, names: readonly string[], now: EpochSeconds): Ledger {
  // The feed that follows an empty one may be waiting in the topic, and must be read before the empty one is believed.
  const withTime = (source: SourceState): SourceState =>
    source.emptyUntil === undefined ? source : { ...source, emptyUntil: Math.max(source.emptyUntil, now + CATCH_UP_SECONDS) };
  return settle(ledger, { ...ledger, sources: ledger.sources.filter(({ name }) => names.includes(name)).map(withTime) }, now);
}

function contentOf(before: SourceState, report: Report, now: EpochSeconds): Pick<SourceState, 'outages' | 'emptyUntil'> {
  const { feed, graceSeconds } = report;
  const isEmpty = feed.alerts.length + feed.deletedIds.length + feed.unreadable.length === 0;
  if (isEmpty && !feed.complete)
    return before.emptyUntil === undefined
      ? { outages: before.outages }
      : { outages: before.outages, emptyUntil: before.emptyUntil };
  if (isEmpty) {
    // A repeat of the same message is no second poll.
    const isSecond = before.emptyUntil !== undefined && (feed.timestamp ?? -Infinity) > (before.timestamp ?? Infinity);
    if (isSecond || before.outages.length === 0) return { outages: [] };
    return { outages: before.outages, emptyUntil: before.emptyUntil ?? now + graceSeconds };
  }
  const heard = report.outages.filter((outage) => lastsPast(outage, now));
  const replaced = new Set([...feed.alerts.map(({ id }) => id), ...feed.deletedIds]);
  const unreadable = new Set(feed.unreadable.map(({ id }) => id));
  // An alert that has become unreadable has not said that the line is open.
  const kept = before.outages.filter(({ alertIds: [id] }) => (feed.complete ? unreadable.has(id) : !replaced.has(id)));
  if (heard.length === 0 && kept.length === before.outages.length) return { outages: before.outages };
  return { outages: [...kept, ...heard].sort((a, b) => compare(a.id, b.id) || compare(a.alertIds[0], b.alertIds[0])) };
}

function compare(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

function stateOf({ sources }: Ledger, name: string): SourceState {
  return sources.find((source) => source.name === name) ?? { name, outages: [] };
}

function withSource(ledger: Ledger, source: SourceState): Ledger {
  const others = ledger.sources.filter(({ name }) => name !== source.name);
  return { ...ledger, sources: [...others, source].sort((a, b) => compare(a.name, b.name)) };
}
