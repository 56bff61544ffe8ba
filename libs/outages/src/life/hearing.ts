import { isDeepStrictEqual } from 'node:util';
import type { Outage } from '#events';
import type { AlertFeed } from '#realtime';
import type { EpochSeconds, Seconds } from '#time';
import { lastsPast } from '../periods.js';
import { sourceOf, withSource, type Ledger, type SourceState } from './ledger.js';
import { carriesOn } from './matching.js';
import { isStale, outdatedIds, versionsAfter } from './order.js';
import { settle } from './settle.js';

const CATCH_UP_SECONDS = 10;

export interface Report {
  readonly source: string;
  readonly feed: AlertFeed;
  /** From an AlertJudge. */
  readonly outages: readonly Outage[];
  /** From a TrainWitness. */
  readonly contradicted?: readonly string[];
  /** The record's key, on a topic that has one for each alert. */
  readonly key?: string;
  /** How long an outage that is missing from a full feed waits for a second such feed. */
  readonly graceSeconds: Seconds;
}

/** Takes in a message. The `entries` of the result are the very same array where no alert behind an outage has changed. */
export function hear(ledger: Ledger, report: Report, now: EpochSeconds): Ledger {
  const { source, feed } = report;
  if (isStale(ledger, source, feed, now)) return ledger;
  const before = sourceOf(ledger, source);
  const outdated = outdatedIds(before, feed, now);
  const after = {
    ...before,
    ...(feed.complete && feed.timestamp !== undefined && { timestamp: feed.timestamp }),
    ...contentOf(before, report, outdated, now),
    versions: versionsAfter(before, report, outdated),
    contradicted: report.contradicted?.length ? [...report.contradicted] : undefined,
  };
  const isSame = (field: keyof SourceState): boolean => isDeepStrictEqual(after[field], before[field]);
  if (!isSame('outages') || !isSame('missingUntil') || !isSame('contradicted'))
    return settle(ledger, withSource(ledger, after), now);
  return isSame('timestamp') && isSame('versions') ? ledger : withSource(ledger, after);
}

/** A poll found the feed as it was, which confirms that what it lacks is gone. */
export function hearUnchanged(ledger: Ledger, source: string, now: EpochSeconds): Ledger {
  const state = sourceOf(ledger, source);
  if (!state.missingUntil) return ledger;
  return settle(
    ledger,
    withSource(
      ledger,
      withDeadlines(state, () => now),
    ),
    now,
  );
}

/** Takes up a stored ledger, and forgets what any source but these has said. */
export function resume(ledger: Ledger, names: readonly string[], now: EpochSeconds): Ledger {
  // The feed that follows a blink may be waiting in the topic, and must be read before the blink is believed.
  const sources = ledger.sources
    .filter(({ name }) => names.includes(name))
    .map((source) => withDeadlines(source, (until) => Math.max(until, now + CATCH_UP_SECONDS)));
  return settle(ledger, { ...ledger, sources }, now);
}

function withDeadlines(source: SourceState, move: (until: EpochSeconds) => EpochSeconds): SourceState {
  if (!source.missingUntil) return source;
  const moved = Object.entries(source.missingUntil).map(([id, until]) => [id, move(until)] as const);
  return { ...source, missingUntil: Object.fromEntries(moved) };
}

function contentOf(
  before: SourceState,
  { feed, outages, graceSeconds }: Report,
  outdated: ReadonlySet<string>,
  now: EpochSeconds,
): Pick<SourceState, 'outages' | 'missingUntil'> {
  const heard = outages.filter((outage) => lastsPast(outage, now) && !outdated.has(outage.alertIds[0]));
  if (heard.length + before.outages.length === 0) return { outages: before.outages, missingUntil: undefined };
  // An alert that has become unreadable has not said that the line is open.
  const unheard = new Set([...feed.unreadable.map(({ id }) => id), ...outdated]);
  const replaced = new Set([
    ...feed.alerts.filter(({ closed }) => closed || !feed.complete).map(({ id }) => id),
    ...feed.deletedIds,
  ]);
  const [heardIds, knownIds] = [heard, before.outages].map((some) => new Set(some.map(({ id }) => id)));
  const fresh = heard.filter(({ id }) => !knownIds.has(id));
  // A repeat of the same message is no second poll.
  const isNextPoll = (feed.timestamp ?? -Infinity) > (before.timestamp ?? Infinity);

  const missingUntil: Record<string, EpochSeconds> = {};
  const kept = before.outages.filter((outage) => {
    const [alertId] = outage.alertIds;
    const deadline = before.missingUntil?.[outage.id];
    if (replaced.has(alertId) && !outdated.has(alertId)) return false;
    if (unheard.has(alertId) || !feed.complete) {
      if (deadline !== undefined && !heardIds.has(outage.id)) missingUntil[outage.id] = deadline;
      return deadline === undefined || !heardIds.has(outage.id);
    }
    if (heardIds.has(outage.id) || fresh.some((next) => carriesOn(outage, next, now))) return false;
    if (deadline !== undefined && isNextPoll) return false;
    missingUntil[outage.id] = deadline ?? now + graceSeconds;
    return true;
  });
  return {
    outages: [...kept, ...heard].sort((a, b) => a.id.localeCompare(b.id) || compare(a.alertIds[0], b.alertIds[0])),
    missingUntil: Object.keys(missingUntil).length > 0 ? missingUntil : undefined,
  };
}

function compare(a = '', b = ''): number {
  return Number(a > b) - Number(a < b);
}
