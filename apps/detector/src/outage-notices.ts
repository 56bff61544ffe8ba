import type { TrackedOutage } from '#events';
import { leftRunning, noticesBetween } from '#outages';
import type { Timetable } from '#schedule';
import type { Notice } from '#service';
import type { EpochSeconds } from '#time';

/** What the operator is told of a change. A new outage also says which other lines are left running on its track. */
export function outageNotices(
  timetable: Timetable,
  before: readonly TrackedOutage[],
  after: readonly TrackedOutage[],
  now: EpochSeconds,
): Omit<Notice, 'network'>[] {
  return noticesBetween(before, after, now, timetable.timeZone).map((notice) => {
    // An operator's own outage has this in its reason.
    const outage =
      notice.kind === 'outage-opened' && after.find(({ id, source }) => id === notice.outageIds[0] && source === 'alert');
    if (!outage) return notice;
    const others = after.filter((each) => each !== outage && each.status === 'active' && each.extent !== 'unknown');
    const known = leftRunning(timetable, others);
    const news = leftRunning(timetable, [outage, ...others]).filter((sentence) => !known.includes(sentence));
    return { ...notice, message: [notice.message, ...news].join(' ') };
  });
}
