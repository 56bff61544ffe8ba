import { byProfile, mergeUpdates, PROFILES, type AgencyUpdates, type FeedEdition, type Profile } from '#publishing';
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
    this.alerts = feed();
    this.tripUpdates = byProfile(feed);
    this.merged = isMerged ? byProfile(feed) : undefined;
  }

  /** Each live feed, with what it holds in an edition at a time. */
  partsOf(edition: FeedEdition, theirs: AgencyUpdates | undefined, time: EpochSeconds): [LiveFeed, FeedParts][] {
    const parts: [LiveFeed, FeedParts][] = [[this.alerts, { entities: edition.alerts }]];
    const merged = this.merged && mergeUpdates(edition, theirs, time);
    for (const profile of PROFILES) {
      const [entities, withTheirs] = [edition.tripUpdates[profile], merged?.[profile]];
      if (entities) parts.push([this.tripUpdates[profile], { entities }]);
      if (withTheirs) parts.push([this.merged![profile], withTheirs]);
    }
    return parts;
  }
}
