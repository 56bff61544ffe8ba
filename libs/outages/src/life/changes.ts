import { isDeepStrictEqual } from 'node:util';
import type { Notification, TrackedOutage } from '#events';
import { clip, formatLocal, type EpochSeconds, type TimeWindow } from '#time';
import { scopeKey } from '../identity.js';
import { windowsOf } from '../periods.js';
import { isFromTrains } from './witnesses.js';

export type OutageNotice = Pick<Notification, 'kind' | 'severity' | 'message' | 'outageIds'>;

/** Whether two lists say the same. The ids of the alerts behind them do not count. */
export function sameOutages(a: readonly TrackedOutage[], b: readonly TrackedOutage[]): boolean {
  const essence = (outages: readonly TrackedOutage[]): unknown => outages.map((outage) => ({ ...outage, alertIds: [] }));
  return isDeepStrictEqual(essence(a), essence(b));
}

/** "from 2026-09-15 08:00 until 10:30", with any further windows counted. */
export function describeWindows(windows: readonly TimeWindow[], zone: string): string {
  const [{ from, until }, ...later] = windows;
  const [start, end] = [from, until].map((time) => (Number.isFinite(time) ? formatLocal(time, zone) : undefined));
  const shortEnd = start?.slice(0, 10) === end?.slice(0, 10) ? end?.slice(11) : end;
  const more = later.length > 0 ? `, and in ${later.length} later period${later.length > 1 ? 's' : ''}` : '';
  return `${start ? `from ${start} ` : ''}until ${shortEnd ?? 'further notice'}${more}`;
}

/** What an operator should hear of the step from one list of open outages to the next. */
export function noticesBetween(
  before: readonly TrackedOutage[],
  after: readonly TrackedOutage[],
  now: EpochSeconds,
  zone: string,
): OutageNotice[] {
  const earlier = new Map(before.map((outage) => [outage.id, outage]));
  const open = new Set(after.map(({ id }) => id));
  return [
    ...before.filter(({ id }) => !open.has(id)).map(endNotice),
    ...after.flatMap((outage) => {
      const was = earlier.get(outage.id);
      const ahead = windowsOf(outage).filter(({ until }) => until > now);
      const when = describeWindows(ahead.length > 0 ? ahead : [{ from: -Infinity, until: now }], zone);
      return was ? changeNotices(was, outage, when, now) : [...alertNotices(outage), stateNotice(outage, when)];
    }),
  ];
}

function notice(
  outage: TrackedOutage,
  kind: OutageNotice['kind'],
  severity: OutageNotice['severity'],
  message: string,
): OutageNotice {
  return { kind, severity, message, outageIds: [outage.id] };
}

function alertNotices(outage: TrackedOutage): OutageNotice[] {
  if (outage.alertIds.length === 0) return [];
  const { title } = outage.proposed ?? outage;
  return [notice(outage, 'alert-received', 'info', `An alert about ${title}${outage.headline ? `: ${outage.headline}` : '.'}`)];
}

function stateNotice(outage: TrackedOutage, when: string): OutageNotice {
  const { title, reason, proposed } = outage;
  if (proposed) {
    const advice =
      outage.extent === 'unknown'
        ? 'Nothing is published until an operator confirms it.'
        : `${title} stays closed until an operator confirms the change.`;
    const against = proposed.contradicted ? " The agency's trip updates show trains calling there." : '';
    const why = outage.extent === 'unknown' ? `${reason}${against}` : 'Its alert has changed.';
    return notice(outage, 'outage-unclear', 'warning', `${proposed.title} may be closed ${when}. ${why} ${advice}`);
  }
  if (outage.extent === 'unknown') {
    const advice = 'Nothing is published until an operator gives its extent.';
    return notice(outage, 'outage-unclear', 'warning', `${title} may be closed ${when}. ${reason} ${advice}`);
  }
  if (outage.status === 'active') return notice(outage, 'outage-opened', 'warning', `${title} is closed ${when}. ${reason}`);
  return notice(outage, 'outage-planned', 'info', `${title} will be closed ${when}. ${reason}`);
}

function changeNotices(was: TrackedOutage, outage: TrackedOutage, when: string, now: EpochSeconds): OutageNotice[] {
  const isNewScope = scopeKey(was) !== scopeKey(outage);
  const isNewKnowledge = (was.extent === 'unknown') !== (outage.extent === 'unknown');
  const isNewProposal =
    outage.proposed !== undefined &&
    (was.proposed?.id !== outage.proposed.id ||
      (was.proposed.contradicted !== outage.proposed.contradicted && !!outage.proposed.contradicted));
  if (isNewKnowledge || isNewProposal || (was.status === 'planned' && outage.status === 'active'))
    return [stateNotice(outage, when)];
  if (was.status === 'active' && outage.status === 'planned') {
    return [notice(outage, 'outage-ended', 'info', `The closure of ${was.title} is over for now. It is due again ${when}.`)];
  }
  const ahead = (each: TrackedOutage): TimeWindow[] => clip(windowsOf(each), now);
  if (!isNewScope && isDeepStrictEqual(ahead(was), ahead(outage))) return [];
  // Cancelled trains move their outage's end with each one that is added.
  if (!isNewScope && isFromTrains(outage)) return [];
  const what = isNewScope ? `now covers ${outage.title},` : 'is now';
  return [notice(outage, 'outage-changed', 'info', `The closure of ${was.title} ${what} ${when}.`)];
}

function endNotice(outage: TrackedOutage): OutageNotice {
  const what = outage.extent === 'unknown' ? 'possible closure' : 'closure';
  return notice(
    outage,
    'outage-ended',
    'info',
    `The ${what} of ${outage.title} is ${outage.status === 'active' ? 'over' : 'called off'}.`,
  );
}
