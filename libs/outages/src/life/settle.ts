import { isDeepStrictEqual } from 'node:util';
import { digest } from '#digest';
import type { EndedOutage, Outage, TrackedOutage } from '#events';
import { clip, HOUR, MINUTE, type EpochSeconds } from '#time';
import { incidentKey, scopeKey } from '../identity.js';
import { covers, lastsPast, windowsOf } from '../periods.js';
import { openOutages, type Entry, type Ledger, type SourceState } from './ledger.js';
import { matchEntries } from './matching.js';
import { isFromTrains, statedBy } from './witnesses.js';

/** Longer than a train's journey. */
const ENDED_KEPT = 3 * HOUR;
const MOST_ENDED = 200;
/** An outage that is back within this time keeps its id, and what operators have said of it. */
export const SHORT_ABSENCE = 15 * MINUTE;

/** Brings the entries into line with the sources and the clock. `before` is the ledger before the change in hand. */
export function settle(before: Ledger, draft: Ledger, now: EpochSeconds): Ledger {
  const sources = draft.sources.map((source) => sourceAt(source, now));
  const stated = statedBy(sources, draft.entries, now);
  const present = draft.entries.filter(({ stated }) => stated.source === 'alert');
  const matches = matchEntries(present, stated, now);
  const absent = (draft.absent ?? []).filter(({ goneAt }) => goneAt > now - SHORT_ABSENCE);
  const returns = matchEntries(
    absent,
    stated.filter((outage) => !matches.has(outage)),
    now,
  );
  const entries = [
    ...draft.entries.filter(({ stated }) => stated.source === 'operator' && lastsPast(stated, now)),
    ...[...matches].map(([outage, entry]) => carryOn(entry, outage, now)),
    // Trains were back in the feeds meanwhile, so an outage with no start begins again now.
    ...[...returns].map(([outage, { id, status, stated, correction }]) =>
      carryOn({ id, status, stated, correction, knownSince: now }, outage, now),
    ),
  ];
  for (const outage of stated) if (!matches.has(outage) && !returns.has(outage)) entries.push(newEntry(outage, entries, now));
  // One that an operator has ended is news if it comes back.
  const gone = [...absent, ...present.filter(({ dismissed }) => !dismissed).map((entry) => ({ ...entry, goneAt: now }))];
  const after = {
    ...draft,
    sources,
    absent: gone.filter(({ id }) => !entries.some((entry) => entry.id === id)).slice(-MOST_ENDED),
    entries: entries.map((entry) => withStatus(entry, now)).sort((a, b) => a.id.localeCompare(b.id)),
  };
  return { ...after, ended: endedOf(before, after, now) };
}

export function advance(ledger: Ledger, now: EpochSeconds): Ledger {
  return settle(ledger, ledger, now);
}

/** The first time after `now` at which the clock alone changes something; Infinity where it never does. */
export function nextChangeAt({ entries, sources }: Ledger, now: EpochSeconds): EpochSeconds {
  const outages = [...entries.map(({ stated }) => stated), ...sources.flatMap((source) => source.outages)];
  const times = [
    ...outages.flatMap(({ periods }) => periods.flatMap(({ start, end }) => [start, end])),
    ...sources.flatMap(({ missingUntil = {} }) => Object.values(missingUntil)),
  ];
  return times.reduce<number>((first, time) => (time !== undefined && time > now ? Math.min(first, time) : first), Infinity);
}

export function newEntry(stated: Outage, others: readonly Entry[], now: EpochSeconds): Entry {
  // An outage that has changed its extent keeps the id that its first extent would give again.
  let { id } = stated;
  while (others.some((entry) => entry.id === id)) id = digest(id, 12);
  return { id, knownSince: now, status: 'planned', stated };
}

function sourceAt(source: SourceState, now: EpochSeconds): SourceState {
  const outages = source.outages.filter(
    (outage) => lastsPast(outage, now) && (source.missingUntil?.[outage.id] ?? Infinity) > now,
  );
  const waiting = Object.entries(source.missingUntil ?? {}).filter(([id]) => outages.some((outage) => outage.id === id));
  return { ...source, outages, missingUntil: waiting.length > 0 ? Object.fromEntries(waiting) : undefined };
}

function carryOn({ correction, dismissed, isQueried, ...entry }: Entry, outage: Outage, now: EpochSeconds): Entry {
  const [was, is] = [entry.stated, outage].map((each) => clip(windowsOf(each), now));
  const isSameIncident = incidentKey(entry.stated) === incidentKey(outage);
  // The operator's word stands until the agency says something new: another extent, or a time that it had not given.
  // Cancelled trains say the same again with each one that is added.
  if (dismissed && isSameIncident && (covers(was, is) || isFromTrains(outage)))
    return { ...entry, stated: outage, dismissed, ...(correction && { correction }) };
  const isSameScope = scopeKey(entry.stated) === scopeKey(outage);
  // Agencies drop past periods as they go, which is no change.
  const stated =
    isSameScope && isDeepStrictEqual(was, is) ? { ...outage, id: entry.stated.id, periods: entry.stated.periods } : outage;
  // A new proposal must not put trains back that an operator has taken out, so it waits beside the operator's extent.
  const stands =
    correction && (isSameScope || (!dismissed && outage.extent === 'unknown') || scopeKey(correction) === scopeKey(outage));
  const isNewProposal = entry.stated.witnesses !== undefined && entry.stated.proposed?.id !== outage.proposed?.id;
  const asks = stands && outage.proposed && outage.proposed.id !== scopeKey(correction) && (isQueried || isNewProposal);
  const isNowKnown = (correction ?? entry.stated).extent === 'unknown' && outage.extent !== 'unknown';
  return {
    ...entry,
    stated,
    ...((dismissed || isNowKnown) && { knownSince: now }),
    ...(stands && { correction }),
    ...(asks && { isQueried: true }),
  };
}

function withStatus(entry: Entry, now: EpochSeconds): Entry {
  const isActive = windowsOf(entry.stated).some(({ from, until }) => from <= now && now < until);
  return { ...entry, status: isActive ? 'active' : 'planned' };
}

function endedOf(before: Ledger, after: Ledger, now: EpochSeconds): EndedOutage[] {
  const open = new Map(openOutages(after).map((outage) => [outage.id, outage]));
  const lately = (outage: TrackedOutage): ReturnType<typeof clip> => clip(windowsOf(outage), now - ENDED_KEPT, now);
  const isCarriedOn = (outage: TrackedOutage, next: TrackedOutage | undefined): boolean =>
    next !== undefined && scopeKey(next) === scopeKey(outage) && covers(lately(next), lately(outage));
  const ended = openOutages(before)
    .filter((outage) => outage.extent !== 'unknown' && lately(outage).length > 0 && !isCarriedOn(outage, open.get(outage.id)))
    .map((outage) => ({ ...outage, endedAt: now }));
  return [...before.ended.filter(({ endedAt }) => endedAt > now - ENDED_KEPT), ...ended].slice(-MOST_ENDED);
}
