import { isDeepStrictEqual } from 'node:util';
import type { LiveBusesEvent, OrdersEvent, OutagesEvent, Plan } from '#events';
import { PROFILES, Publication, type AgencyUpdates, type Edition, type Profile, type Situation } from '#publishing';
import type { NetworkSettings } from '#settings';
import { MINUTE, type Clock, type EpochSeconds } from '#time';
import { AcceptedPlans } from './accepted-plans.js';
import { Documents } from './documents.js';
import { periodOf } from './feed-time.js';
import { GtfsFeeds } from './gtfs-feeds.js';
import type { FeedParts, LiveFeed } from './live-feed.js';
import type { LoadedTimetable } from './loaded-timetable.js';
import type { Resource } from './resource.js';

/** Everything that the publisher serves for one network. Call its methods in turn; requests may read at any time. */
export class NetworkFeeds {
  readonly byName = new Map<string, GtfsFeeds>();
  /** What is being served, and when it was made. */
  latest?: { edition: Edition; situation: Situation; loaded: LoadedTimetable; at: EpochSeconds };
  /** The latest timestamp that an earlier process may have served. */
  timestampFloor: EpochSeconds = 0;

  private readonly publication: Publication;
  private readonly documents: Documents;
  private readonly accepted: AcceptedPlans;
  private readonly agencyUpdates = new Map<string, AgencyUpdates>();
  /** `motis` takes several times the work of the others, so it is made only once somebody reads it. */
  private profiles: readonly Profile[];
  private situation: Situation;
  private hasNews = true;
  private period?: EpochSeconds;

  constructor(
    readonly network: NetworkSettings,
    private loaded: LoadedTimetable,
    private readonly clock: Clock,
  ) {
    this.publication = new Publication(network.publishing);
    this.profiles = PROFILES.filter((profile) => profile !== 'motis' || profile === network.publishing.topicProfile);
    this.documents = new Documents(network, clock);
    this.accepted = new AcceptedPlans(network.publishing.waitForAcceptance);
    this.situation = { timetable: loaded.timetable, outages: [], plan: null };
  }

  get isDue(): boolean {
    return this.hasNews || this.period !== periodOf(this.clock.now(), this.network.publishing.refreshSeconds);
  }

  get known(): Situation {
    return this.situation;
  }

  setTimetable(loaded: LoadedTimetable): void {
    this.loaded = loaded;
    this.learn({ timetable: loaded.timetable });
  }

  setOutages({ outages, ended }: OutagesEvent): void {
    this.learn({ outages, ended });
  }

  setPlan(plan: Plan | null): void {
    this.learn({ plan: this.accepted.partOf(plan) });
  }

  setOrders(orders: OrdersEvent): void {
    this.accepted.orders = orders;
    const plan = this.accepted.partOf(this.accepted.wholeOf(this.situation.plan));
    if (plan !== this.situation.plan) this.learn({ plan });
  }

  /** Most events differ only in the timetable's trips, which are the agency's to publish. */
  setLiveBuses(live: LiveBusesEvent): void {
    this.hasNews ||= !isDeepStrictEqual(live.ordered, this.situation.live?.ordered ?? []);
    this.situation = { ...this.situation, live };
  }

  /** The plan in force, of which the feeds may hold a part. */
  get plan(): Plan | null {
    return this.accepted.wholeOf(this.latest?.edition.plan ?? null);
  }

  setAgencyUpdates(feed: string, updates: AgencyUpdates): void {
    this.agencyUpdates.set(feed, updates);
    this.hasNews = true;
  }

  /** Makes the profile from the next refresh on. */
  addProfile(profile: Profile): void {
    if (this.profiles.includes(profile)) return;
    this.profiles = [...this.profiles, profile];
    this.hasNews = true;
  }

  /** Whether a plan is valid. If it is, it is the one to serve while the latest is not. */
  async fallBackOn(plan: Plan | null): Promise<boolean> {
    return (await this.publication.offer(this.situation.timetable, this.accepted.partOf(plan))).length === 0;
  }

  /** Serves what is known now. If this throws, the feeds stay as they were. */
  async refresh(): Promise<Edition> {
    const period = (this.period = periodOf(this.clock.now(), this.network.publishing.refreshSeconds));
    this.hasNews = false;
    const edition = await this.editionFrom(period);
    const now = this.clock.now();
    for (const [feed, parts] of this.partsOf(edition, now)) feed.set(parts, now);
    for (const name of this.byName.keys()) if (!edition.feeds.some((feed) => feed.name === name)) this.byName.delete(name);
    this.latest = { edition, situation: { ...this.situation, plan: edition.plan }, loaded: this.loaded, at: now };
    return edition;
  }

  /** Follows `refresh`, with the feeds of the period after. */
  async prepareNext(): Promise<void> {
    const from = this.period! + this.network.publishing.refreshSeconds;
    for (const [feed, parts] of this.partsOf(await this.editionFrom(from), from)) feed.setNext(parts, from);
  }

  /** `bus` limits the page to one block. */
  orders(format: 'csv' | 'html', bus?: string): Promise<Resource> | undefined {
    return (
      this.latest && this.documents.orders(format, this.latest.situation.timetable, this.plan, { bus, live: this.situation.live })
    );
  }

  patchedGtfs(feed: string): Promise<Resource> | undefined {
    return this.latest && this.documents.patchedGtfs(feed, this.latest.situation, this.latest.loaded.isOutdated);
  }

  private learn(news: Partial<Situation>): void {
    this.situation = { ...this.situation, ...news };
    this.hasNews = true;
  }

  private editionFrom(from: EpochSeconds): Promise<Edition> {
    return this.publication.edition(
      this.situation,
      { from, until: from + this.network.publishing.horizonMinutes * MINUTE },
      this.profiles,
    );
  }

  private partsOf({ feeds }: Edition, time: EpochSeconds): [LiveFeed, FeedParts][] {
    const { refreshSeconds } = this.network.publishing;
    return feeds.flatMap((edition) => {
      const { name } = edition;
      const live =
        this.byName.get(name) ?? new GtfsFeeds(refreshSeconds, this.timestampFloor, this.loaded.mergedFeeds.includes(name));
      this.byName.set(name, live);
      return live.partsOf(edition, this.agencyUpdates.get(name), time);
    });
  }
}
