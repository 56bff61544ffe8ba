import { digest } from '#digest';
import type { Outage } from '#events';
import { InputError } from '#files';
import type { Alert, AlertFeed } from '#realtime';
import type { Timetable } from '#schedule';
import type { AlertSettings, WithLanguages } from '#settings';
import { MINUTE, systemClock, type EpochSeconds } from '#time';
import { TextReader } from '../text/reader.js';
import { judgeAlert, screenAlert, type JudgeContext, type Verdict } from './judge.js';
import { mergeOutages } from './merge.js';
import type { IgnoredReason } from './model.js';
import { profileOf } from './profiles.js';

export interface IgnoredAlert {
  readonly alertId: string;
  readonly reason: IgnoredReason;
  /** What is wrong with an unreadable alert. */
  readonly detail?: string;
  /** The words of one that sounds like a closure, and that could not be placed on a line. */
  readonly unplaced?: string;
}

export interface Detection {
  readonly outages: Outage[];
  readonly ignored: IgnoredAlert[];
}

export type DetectionSettings = WithLanguages<
  Pick<AlertSettings, 'profile' | 'profiles' | 'feed' | 'trustText' | 'holdCancellations'>
>;

/** How long a verdict that rests on words such as "tonight" is kept. */
const DATED_VERDICT_LIFE = 10 * MINUTE;
const MOST_KEPT = 5000;

interface Kept {
  readonly verdict: Verdict;
  readonly until: EpochSeconds;
}

/** The outages in a feed, past and future too. Every alert is either behind an outage or ignored for a reason. */
export function detectOutages(timetable: Timetable, feed: AlertFeed, settings: DetectionSettings): Detection {
  const { outages, ignored } = new AlertJudge(timetable, settings).judge(feed);
  return { outages: mergeOutages(outages), ignored };
}

/** Judges the feeds of one source, and remembers its verdict on each Alert object for as long as that lives. */
export class AlertJudge {
  private readonly context: JudgeContext;
  private readonly verdicts = new WeakMap<Alert, Kept>();
  private readonly byContent = new Map<string, Kept>();

  /** Throws an InputError where the settings name a GTFS feed that the timetable lacks. */
  constructor(timetable: Timetable, settings: DetectionSettings) {
    const [profile, feeds] = [profileOf(settings, settings.profile), feedsOf(timetable, settings.feed)];
    this.context = {
      timetable,
      feeds,
      profile,
      trust: settings,
      reader: new TextReader(timetable, feeds, profile, settings.words),
    };
  }

  /** Each outage comes from one alert alone. Words such as "tomorrow" count from `now`. */
  judge(feed: AlertFeed, now = feed.timestamp ?? systemClock.now()): Detection {
    const outages: Outage[] = [];
    const ignored = feed.unreadable.map(({ id, problem, headline }): IgnoredAlert => ({
      alertId: id,
      reason: 'unreadable',
      detail: problem,
      ...(headline !== undefined && { unplaced: headline }),
    }));
    for (const alert of feed.alerts) {
      const { outages: found, reason } = this.verdictOn(alert, now);
      const isUnplaced = reason === 'unknown-ids' || reason === 'no-selectors' || reason === 'empty-period';
      if (reason)
        ignored.push({
          alertId: alert.id,
          reason,
          ...(isUnplaced && { unplaced: alert.headline ?? alert.description?.slice(0, 200) ?? '' }),
        });
      outages.push(...found);
    }
    for (const alertId of feed.deletedIds) ignored.push({ alertId, reason: 'closed' });
    return { outages, ignored };
  }

  private verdictOn(alert: Alert, now: EpochSeconds): Verdict {
    const known = this.verdicts.get(alert);
    if (known && now < known.until) return known.verdict;
    const screened = screenAlert(alert, this.context);
    const kept = screened ? { verdict: screened, until: Infinity } : this.judgeOnce(alert, now);
    this.verdicts.set(alert, kept);
    return kept.verdict;
  }

  /** A JSON feed gives new objects at each poll, so what was read closely is also kept by its content. */
  private judgeOnce(alert: Alert, now: EpochSeconds): Kept {
    const key = digest(alert, 32);
    const known = this.byContent.get(key);
    if (known && now < known.until) return known;
    if (this.byContent.size >= MOST_KEPT) this.byContent.clear();
    const verdict = judgeAlert(alert, this.context, now);
    const kept = { verdict, until: verdict.isDated ? now + DATED_VERDICT_LIFE : Infinity };
    this.byContent.set(key, kept);
    return kept;
  }
}

export function feedsOf(timetable: Timetable, only: string | undefined): string[] {
  const names = timetable.feeds.map(({ name }) => name);
  if (only === undefined) return names;
  if (!names.includes(only))
    throw new InputError(`The alerts are set to use the GTFS feed "${only}", but the feeds are: ${names.join(', ')}.`);
  return [only];
}
