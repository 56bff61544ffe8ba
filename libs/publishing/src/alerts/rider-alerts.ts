import { entryOf, groupsOf } from '#collections';
import type { EndedOutage, Outage } from '#events';
import type { RailChange } from '#outages';
import type { FeedEntity } from '#realtime';
import type { Feed, Timetable } from '#schedule';
import type { RiderAlertSettings } from '#settings';
import { DAY, HOUR, letOthersRun, mapInSlices, overlaps, type TimeWindow } from '#time';
import { encoded, type EncodedEntity } from '../encoded.js';
import type { TripChange } from '../trip-change.js';
import { Validator } from '../validation.js';
import { addedBusAlerts } from './advice/added-buses.js';
import { PublishedBuses } from './advice/buses.js';
import { stationAlerts } from './advice/stations.js';
import { thinnedLineAlerts } from './advice/thinned-lines.js';
import { endOfHour } from './advice/timing.js';
import { closureAlerts } from './closures.js';
import type { Draft } from './draft.js';
import { reopeningAlerts } from './reopening.js';
import { translator, type Translate } from './wording.js';

/** What the feeds say, which is all that alerts are made from. Work is saved while the members are the same objects. */
export interface Published {
  readonly timetable: Timetable;
  readonly outages: readonly Outage[];
  readonly ended: readonly EndedOutage[];
  readonly trains: readonly RailChange[];
  readonly buses: readonly TripChange[];
}

/** Makes the rider alerts of one network again and again. */
export class RiderAlerts {
  private advice?: { sources: readonly unknown[]; drafts: readonly Draft[] };
  private readonly translators = new WeakMap<Feed, Translate>();
  /** An alert, or why it failed validation. */
  private readonly outcomes = new WeakMap<Draft, EncodedEntity | string>();

  constructor(private readonly settings: RiderAlertSettings) {}

  /** By feed: the alerts that hold in the window, and closures that begin within the notice from its start. */
  async during(published: Published, window: TimeWindow): Promise<{ valid: EncodedEntity[]; problems: string[] }[]> {
    const { timetable, outages, ended, trains } = published;
    const notice = { from: window.from, until: Math.max(window.until, window.from + this.settings.noticeDays * DAY) };
    const failures: string[] = [];
    // Nothing may hold the trains back.
    const advice = await this.adviceFor(published, window).catch((error: Error) => {
      failures.push(`no advice could be made: ${error.message}`);
      return [];
    });
    const others = [...reopeningAlerts(timetable, outages, ended, trains), ...advice];
    const drafts = [
      ...outages.flatMap((outage) => closureAlerts(timetable, outage, notice)),
      ...others.filter(({ windows }) => windows.some((each) => overlaps(each, window))),
    ].filter(({ informedEntity }) => informedEntity.length > 0);
    const byFeed = [];
    for (const feed of timetable.feeds) {
      const own = drafts.filter((draft) => draft.feed === feed.name);
      const outcomes = await mapInSlices(own, (draft) =>
        entryOf(this.outcomes, draft, () => this.encode(timetable, feed, draft)),
      );
      const valid = new Map(outcomes.filter((outcome) => typeof outcome !== 'string').map((entity) => [entity.id, entity]));
      byFeed.push({
        valid: [...valid.values()],
        problems: [...failures.splice(0), ...outcomes.filter((outcome) => typeof outcome === 'string')],
      });
    }
    return byFeed;
  }

  /** Advice is made for whole clock hours, so that the window can roll on without more work. */
  private async adviceFor({ timetable, outages, buses }: Published, window: TimeWindow): Promise<readonly Draft[]> {
    const hours = { from: endOfHour(window.from) - HOUR, until: endOfHour(window.until - 1) };
    const sources = [timetable, outages, buses, hours.from, hours.until];
    if (this.advice?.sources.every((source, position) => source === sources[position])) return this.advice.drafts;
    const running = new PublishedBuses(timetable, buses);
    await letOthersRun();
    const drafts = [
      ...(await stationAlerts(timetable, outages, running, hours, this.settings.walkMetres)),
      ...addedBusAlerts(timetable, running, hours),
      ...(await thinnedLineAlerts(timetable, running, hours)),
    ];
    // The same advice may hold both before and after another outage starts.
    const joined = groupsOf(drafts, ({ feed, id }) => `${feed}\n${id}`).map((same) => ({
      ...same[0],
      windows: same.flatMap(({ windows }) => windows),
    }));
    this.advice = { sources, drafts: joined };
    return joined;
  }

  private encode(timetable: Timetable, feed: Feed, draft: Draft): EncodedEntity | string {
    const { id, windows, informedEntity, effect, severityLevel, header, description } = draft;
    const translate = entryOf(this.translators, feed, () => translator(feed, this.settings));
    const bound = (time: number): number | undefined => (Number.isFinite(time) ? time : undefined);
    const activePeriod = windows
      .filter(({ from, until }) => Number.isFinite(from) || Number.isFinite(until))
      .map(({ from, until }) => ({ start: bound(from), end: bound(until) }));
    const texts = { headerText: translate(header), descriptionText: translate(description) };
    const entity: FeedEntity = { id: `stopgap:${id}`, alert: { activePeriod, informedEntity, effect, severityLevel, ...texts } };
    return new Validator(timetable).problemsIn(feed.name, [entity]).at(0) ?? encoded(entity);
  }
}
