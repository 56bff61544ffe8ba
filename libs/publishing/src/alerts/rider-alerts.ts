import type { Outage, Plan } from '#events';
import type { FeedEntity } from '#realtime';
import type { Feed, Timetable } from '#schedule';
import type { RiderAlertSettings } from '#settings';
import { DAY, type TimeWindow } from '#time';
import { withoutRepeats } from '../trip-updates.js';
import { adviceAlerts } from './advice.js';
import { closureAlerts } from './closures.js';
import { translator } from './wording.js';

/** The alerts of one GTFS feed that hold in the window, or begin within the notice from its start. */
export function riderAlerts(
  timetable: Timetable,
  feed: Feed,
  outages: readonly Outage[],
  plan: Plan | null,
  window: TimeWindow,
  settings: RiderAlertSettings,
): FeedEntity[] {
  const shown = { from: window.from, until: Math.max(window.until, window.from + settings.noticeDays * DAY) };
  const drafts = [
    ...outages.flatMap((outage) => closureAlerts(timetable, outage, shown)),
    ...(plan && plan.stage !== 'withdrawn' ? adviceAlerts(timetable, outages, plan, shown) : []),
  ].filter((draft) => draft.feed === feed.name && draft.windows.length > 0 && draft.informedEntity.length > 0);
  if (drafts.length === 0) return [];

  const translate = translator(feed, settings);
  const bound = (time: number): number | undefined => (Number.isFinite(time) ? time : undefined);
  const entities = drafts.map(({ id, windows, informedEntity, effect, severityLevel, header, description }) => ({
    id: `stopgap:${id}`,
    alert: {
      activePeriod: windows
        .filter(({ from, until }) => Number.isFinite(from) || Number.isFinite(until))
        .map(({ from, until }) => ({ start: bound(from), end: bound(until) })),
      informedEntity,
      effect,
      severityLevel,
      headerText: translate(header),
      descriptionText: translate(description),
    },
  }));
  return withoutRepeats(entities);
}
