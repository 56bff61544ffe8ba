import type { Outage } from '#events';
import { InputError } from '#files';
import type { Alert, AlertFeed } from '#realtime';
import type { Timetable } from '#schedule';
import type { AlertProfile, AlertSettings } from '#settings';
import { entryOf } from '#values';
import { mergePeriods } from '../periods.js';
import { resolveSelector } from './claims.js';
import { outageOf } from './describe.js';
import { findPeriodOf } from './listed-trips.js';
import { mergeOutages } from './merge.js';
import type { Claim, IgnoredReason } from './model.js';
import { profileOf } from './profiles.js';
import { readExtent } from './rules.js';
import { describeSignal, findSignal } from './signals.js';
import { subjectsOf, withStrayStop } from './subjects.js';

export interface IgnoredAlert {
  readonly alertId: string;
  readonly reason: IgnoredReason;
  /** What is wrong with an unreadable alert. */
  readonly detail?: string;
}

export interface Detection {
  readonly outages: Outage[];
  readonly ignored: IgnoredAlert[];
}

export type DetectionSettings = Pick<AlertSettings, 'profile' | 'profiles' | 'feed'>;

/** The outages in a feed, past and future too. Every alert is either behind an outage or ignored for a reason. */
export function detectOutages(timetable: Timetable, feed: AlertFeed, settings: DetectionSettings): Detection {
  const { outages, ignored } = new AlertJudge(timetable, settings).judge(feed);
  return { outages: mergeOutages(outages), ignored };
}

/** Judges the feeds of one source, and remembers its verdict on each Alert object for as long as that lives. */
export class AlertJudge {
  private readonly profile: AlertProfile;
  private readonly feeds: readonly string[];
  private readonly verdicts = new WeakMap<Alert, Outage[] | IgnoredReason>();

  /** Throws an InputError where the settings name a GTFS feed that the timetable lacks. */
  constructor(
    private readonly timetable: Timetable,
    settings: DetectionSettings,
  ) {
    this.profile = profileOf(settings, settings.profile);
    this.feeds = feedsOf(timetable, settings.feed);
  }

  /** Each outage comes from one alert alone. */
  judge(feed: AlertFeed): Detection {
    const outages: Outage[] = [];
    const ignored = feed.unreadable.map(({ id, problem }): IgnoredAlert => ({
      alertId: id,
      reason: 'unreadable',
      detail: problem,
    }));
    for (const alert of feed.alerts) {
      const verdict = entryOf(this.verdicts, alert, () => judgeAlert(this.timetable, this.feeds, alert, this.profile));
      if (typeof verdict === 'string') ignored.push({ alertId: alert.id, reason: verdict });
      else outages.push(...verdict);
    }
    for (const alertId of feed.deletedIds) ignored.push({ alertId, reason: 'closed' });
    return { outages, ignored };
  }
}

function feedsOf(timetable: Timetable, only: string | undefined): string[] {
  const names = timetable.feeds.map(({ name }) => name);
  if (only === undefined) return names;
  if (!names.includes(only))
    throw new InputError(`The alerts are set to use the GTFS feed "${only}", but the feeds are: ${names.join(', ')}.`);
  return [only];
}

function judgeAlert(
  timetable: Timetable,
  feeds: readonly string[],
  alert: Alert,
  profile: AlertProfile,
): Outage[] | IgnoredReason {
  if (alert.own) return 'own';
  if (alert.closed) return 'closed';
  const signal = findSignal(alert, profile);
  if (!signal || signal.means === 'nothing') return 'not-an-outage';
  if (alert.selectors.length === 0) return 'no-selectors';
  const periods = mergePeriods(alert.periods.length > 0 ? alert.periods : [{}]);
  if (periods.length === 0) return 'empty-period';

  const resolved = alert.selectors.map((selector) => resolveSelector(timetable, feeds, selector));
  const claims = resolved.flatMap((result): Claim[] => (typeof result === 'string' ? [] : result));
  if (claims.length === 0) return resolved.includes('not-rail') ? 'not-rail' : 'unknown-ids';
  if (signal.needsRoute && !claims.some(({ via }) => via === 'route' || via === 'trip')) return 'not-rail';
  const stray = alert.selectors.find(
    ({ stopId, routeId, trip }, i) => stopId && !routeId && !trip && typeof resolved[i] === 'string',
  );
  const subjects = subjectsOf(timetable, stray ? withStrayStop(claims, stray.stopId!, profile) : claims, profile);
  if (subjects.length === 0) return 'few-trips';

  const outages = subjects.flatMap((subject) => {
    const evidence = { ...subject, alert, profile, means: signal.means };
    const ofTrips = alert.periods.length === 0 && subject.trips && findPeriodOf(timetable, subject.trips);
    return readExtent(evidence).map((reading) =>
      outageOf(evidence, reading, ofTrips ? [ofTrips] : periods, describeSignal(alert, signal)),
    );
  });
  return outages.length > 0 ? outages : 'nothing-closed';
}
