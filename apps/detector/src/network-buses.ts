import type { LiveBusesEvent, Plan } from '#events';
import { BusTracker, Throttle, type LiveBuses } from '#live-buses';
import type { AlertFeed } from '#realtime';
import type { Timetable } from '#schedule';
import type { Restored } from '#service';
import type { NetworkSettings } from '#settings';
import type { EpochSeconds, Seconds } from '#time';
import type { Source } from './sources.js';

/** However many messages come, the buses are worked out no more often than this. */
const UPDATE_EVERY: Seconds = 5;
/** With no message they are worked out this often, since reports grow old. */
const AGE_EVERY: Seconds = 30;

/** One network's buses. Messages change them in memory, and `takeEvent` says when that is worth writing. */
export class NetworkBuses {
  private readonly tracker: BusTracker;
  private readonly throttle: Throttle;
  private buses?: LiveBuses;
  private hasNews = false;
  private newsAt: EpochSeconds = -Infinity;
  /** A new owner leaves the last event standing until the sources have had time to speak. */
  private agesAt: EpochSeconds;

  constructor(
    private readonly network: NetworkSettings,
    timetable: Timetable,
    { plans, 'live-buses': last }: Restored,
    now: EpochSeconds,
  ) {
    this.tracker = new BusTracker(timetable, last?.memo);
    this.tracker.follow(plans?.plan?.buses);
    this.throttle = new Throttle(last && { positions: [], ...last });
    this.agesAt = now + network.vehicles.silentAfterSeconds;
  }

  useTimetable(timetable: Timetable, now: EpochSeconds): void {
    this.tracker.useTimetable(timetable);
    [this.buses, this.agesAt] = [undefined, now + this.network.vehicles.silentAfterSeconds];
  }

  /** A new plan's orders should name their vehicles at once. */
  follow(plan: Plan | null): void {
    this.tracker.follow(plan?.buses);
    if (this.buses) this.hurry();
  }

  /** Gives whether the message is a sign of life. `feed` is undefined for a poll that found it unchanged. */
  hearPositions({ name, settings }: Source, feed: AlertFeed | undefined, now: EpochSeconds): boolean {
    this.hasNews ||= feed !== undefined;
    return this.tracker.hearPositions({ name, feed: settings.feed }, feed, now);
  }

  hearUpdates({ name, settings }: Source, feed: AlertFeed, now: EpochSeconds): void {
    this.hasNews = true;
    this.tracker.hearUpdates({ name, feed: settings.feed }, feed, now);
  }

  silence({ name, kind }: Source): void {
    if (kind === 'alerts') return;
    this.tracker.silence(name);
    this.hurry();
  }

  takeEvent(now: EpochSeconds): LiveBusesEvent | undefined {
    const isNewsDue = this.hasNews && Math.abs(now - this.newsAt) >= UPDATE_EVERY;
    if (isNewsDue) [this.hasNews, this.newsAt] = [false, now];
    if (isNewsDue || now >= this.agesAt) [this.buses, this.agesAt] = [this.tracker.update(now), now + AGE_EVERY];
    if (!this.buses || !this.throttle.isDue(this.buses, now)) return undefined;
    this.throttle.wrote(this.buses, now);
    return { version: 1, network: this.network.id, at: now, ...this.buses };
  }

  private hurry(): void {
    this.agesAt = -Infinity;
  }
}
