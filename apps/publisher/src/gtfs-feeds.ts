import { mergeUpdates, PROFILES, type AgencyUpdates, type FeedEdition, type Profile } from '#publishing';
import type { Timetable } from '#schedule';
import type { EpochSeconds, Seconds } from '#time';
import { LiveFeed, type FeedParts } from './live-feed.js';

/** All the live feeds that belong to one GTFS feed. */
export class GtfsFeeds {
  readonly alerts: LiveFeed;
  readonly tripUpdates: Readonly<Record<Profile, LiveFeed>>;
  /** Where the agency has trip updates of its own. */
  readonly merged?: Readonly<Record<Profile, LiveFeed>>;

  constructor(refresh: Seconds, lastTimestamp: EpochSeconds, isMerged: boolean) {
    const feed = (): LiveFeed => new LiveFeed(refresh, lastTimestamp);
    const byProfile = (): Record<Profile, LiveFeed> => ({ standard: feed(), legacy: feed(), conservative: feed() });
    this.alerts = feed();
    this.tripUpdates = byProfile();
    this.merged = isMerged ? byProfile() : undefined;
  }

  /** Each live feed, with what it holds in an edition at a time. */
  partsOf(
    timetable: Timetable,
    edition: FeedEdition,
    theirs: AgencyUpdates | undefined,
    time: EpochSeconds,
  ): [LiveFeed, FeedParts][] {
    const parts: [LiveFeed, FeedParts][] = [[this.alerts, { entities: edition.alerts }]];
    for (const profile of PROFILES) {
      const ours = edition.tripUpdates[profile];
      parts.push([this.tripUpdates[profile], { entities: ours }]);
      if (this.merged) parts.push([this.merged[profile], mergeUpdates(timetable, ours, theirs, time)]);
    }
    return parts;
  }
}
