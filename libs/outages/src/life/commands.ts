import type { Command, Outage } from '#events';
import { InputError } from '#files';
import type { Timetable } from '#schedule';
import type { EpochSeconds } from '#time';
import { outageFromClosure } from '../closure.js';
import { scopeKey } from '../identity.js';
import { lastsPast, mergePeriods, touch, windowsOf } from '../periods.js';
import type { Entry, Ledger } from './ledger.js';
import { asConfirmed } from './proposals.js';
import { newEntry, settle } from './settle.js';

const REMEMBERED_COMMANDS = 500;

/** Carries out a command once. One about plans changes nothing; one that cannot be carried out throws an InputError. */
export function obey(ledger: Ledger, command: Command, timetable: Timetable, now: EpochSeconds): Ledger {
  if (ledger.commandIds.includes(command.id)) return ledger;
  const entries = entriesAfter(ledger.entries, command, timetable, now);
  if (!entries) return ledger;
  return settle(ledger, { ...ledger, entries, commandIds: [...ledger.commandIds, command.id].slice(-REMEMBERED_COMMANDS) }, now);
}

function entriesAfter(
  entries: readonly Entry[],
  { action, by }: Command,
  timetable: Timetable,
  now: EpochSeconds,
): Entry[] | undefined {
  switch (action.type) {
    case 'declare-outage':
      return declare(
        entries,
        { ...outageFromClosure(timetable, action.closure, action.period), reason: `Declared by ${by}.` },
        now,
      );
    case 'correct-outage': {
      const entry = getEntry(entries, action.outageId);
      const correction = { ...outageFromClosure(timetable, action.closure, {}), reason: `Its extent was set by ${by}.` };
      return corrected(entries, entry, correction, now);
    }
    case 'confirm-outage': {
      const entry = getEntry(entries, action.outageId);
      const { stated, correction } = entry;
      if (action.proposalId !== undefined && action.proposalId === scopeKey(correction ?? stated)) return [...entries];
      if (!stated.proposed) throw new InputError('That outage has no proposal. Give its extent instead.');
      if ((action.proposalId ?? stated.proposed.id) !== stated.proposed.id)
        throw new InputError('Its proposal has changed. Look at the present one.');
      return corrected(entries, entry, { ...asConfirmed(stated), reason: `Confirmed by ${by}.` }, now);
    }
    case 'end-outage': {
      const entry = getEntry(entries, action.outageId);
      const others = entries.filter((each) => each !== entry);
      return entry.stated.source === 'operator' ? others : [...others, { ...entry, dismissed: true }];
    }
    default:
      return undefined;
  }
}

function corrected(entries: readonly Entry[], entry: Entry, correction: Outage, now: EpochSeconds): Entry[] {
  // No train was cancelled while the extent was unknown, so an outage with no start begins now.
  const knownSince = (entry.correction ?? entry.stated).extent === 'unknown' ? now : entry.knownSince;
  return entries.map((each) => (each === entry ? { ...entry, correction, knownSince, isQueried: undefined } : each));
}

/** Declaring the same closure again, for a time that touches the first, lengthens it. */
function declare(entries: readonly Entry[], outage: Outage, now: EpochSeconds): Entry[] {
  if (!lastsPast(outage, now)) throw new InputError('Its end is in the past.');
  const same = entries.find(
    ({ stated, correction }) =>
      stated.source === 'operator' &&
      scopeKey(correction ?? stated) === scopeKey(outage) &&
      touch(windowsOf(stated), windowsOf(outage)),
  );
  if (!same) return [...entries, newEntry(outage, entries, now)];
  const stated = { ...same.stated, periods: mergePeriods([...same.stated.periods, ...outage.periods]) };
  return entries.map((entry) => (entry === same ? { ...same, stated } : entry));
}

function getEntry(entries: readonly Entry[], id: string): Entry {
  const entry = entries.find((each) => each.id === id && !each.dismissed);
  if (!entry) throw new InputError('That outage is not open. It may have ended.');
  return entry;
}
