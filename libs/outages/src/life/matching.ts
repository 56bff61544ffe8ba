import { groupsOf } from '#collections';
import type { Outage } from '#events';
import type { EpochSeconds } from '#time';
import { incidentKey, scopeKey } from '../identity.js';
import { lastsPast, touch, windowsOf } from '../periods.js';
import type { Entry } from './ledger.js';

interface Likeness {
  /** Only outages with equal keys are compared. */
  keyOf(outage: Outage): string;
  fits(before: Outage, after: Outage, now: EpochSeconds): boolean;
}

const atOneTime = (a: Outage, b: Outage): boolean => touch(windowsOf(a), windowsOf(b));
const shareAny = (a: readonly string[], b: readonly string[]): boolean => a.some((item) => b.includes(item));
const placesOf = ({ closedStations, cuts, namedStations = [] }: Outage): string[] => [
  ...closedStations,
  ...cuts.flat(),
  ...namedStations,
];

function inOnePlace(a: Outage, b: Outage): boolean {
  const [here, there] = [placesOf(a), placesOf(b)];
  return shareAny(a.routeIds, b.routeIds) && (here.length === 0 || there.length === 0 || shareAny(here, there));
}

/** From the surest to the least sure. Entity ids play no part: agencies change them in the course of an incident. */
const LIKENESSES: readonly Likeness[] = [
  { keyOf: incidentKey, fits: atOneTime },
  { keyOf: scopeKey, fits: atOneTime },
  // It has grown or shrunk.
  {
    keyOf: ({ feed }) => feed,
    fits: (before, after, now) => lastsPast(before, now) && inOnePlace(before, after) && atOneTime(before, after),
  },
  // It has been put off or brought forward, before it began.
  { keyOf: incidentKey, fits: (before, _after, now) => windowsOf(before)[0].from > now },
];

/** Whether one outage may be the other as it now is. */
export function carriesOn(before: Outage, after: Outage, now: EpochSeconds): boolean {
  return LIKENESSES.some((likeness) => likeness.keyOf(before) === likeness.keyOf(after) && likeness.fits(before, after, now));
}

/** For each outage that the alerts now state, the entry that it carries on, if any. */
export function matchEntries(entries: readonly Entry[], outages: readonly Outage[], now: EpochSeconds): Map<Outage, Entry> {
  const matches = new Map<Outage, Entry>();
  const free = new Set(entries);
  for (const likeness of LIKENESSES) {
    const groups = new Map(
      groupsOf(free, ({ stated }) => likeness.keyOf(stated)).map((group) => [likeness.keyOf(group[0].stated), group]),
    );
    for (const outage of outages.filter((each) => !matches.has(each))) {
      const entry = groups.get(likeness.keyOf(outage))?.find((each) => free.has(each) && likeness.fits(each.stated, outage, now));
      if (!entry) continue;
      matches.set(outage, entry);
      free.delete(entry);
    }
  }
  return matches;
}
