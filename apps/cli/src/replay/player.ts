import type { Notification, TrackedOutage } from '#events';
import { windowsOf } from '#outages';
import { splitFeed } from '#realtime';
import type { NetworkSettings } from '#settings';
import type { System } from '#system';
import { DAY, MINUTE, type EpochSeconds, type ManualClock } from '#time';
import type { Capture } from './captures.js';

export interface ReplayEvent {
  readonly at: EpochSeconds;
  readonly kind: Notification['kind'] | 'feed-changed';
  readonly message: string;
  readonly outageIds: readonly string[];
  /** The capture that caused it; none where the clock did. */
  readonly file?: string;
}

export interface Listener {
  onEvent(event: ReplayEvent): void;
  onFeed(at: EpochSeconds, feed: string, tripUpdates: Uint8Array): Promise<void>;
}

/** Short enough for the planner to roll a plan forward before it runs out. */
const STEP = 15 * MINUTE;

/** Sends captures into a running system, and moves its clock through the times between them. */
export class Player {
  private outages: readonly TrackedOutage[] = [];
  private readonly notices: Notification[] = [];
  private readonly feeds = new Map<string, Uint8Array>();
  private readonly shownCounts = new Map<string, number>();

  constructor(
    private readonly system: System,
    private readonly clock: ManualClock,
    private readonly network: NetworkSettings,
    private readonly listener: Listener,
  ) {
    system.observe('outages', ({ outages }) => (this.outages = outages));
    system.observe('notifications', (notice) => this.notices.push(notice));
    system.observe('trip-updates', (bytes, { headers }) => this.feeds.set(headers.feed, bytes));
  }

  /** Unless `until` is given, the clock is followed for a day after each capture, and then jumps to the next. */
  async play(captures: readonly Capture[], until?: EpochSeconds): Promise<void> {
    const played = captures.filter(({ time }) => time <= (until ?? Infinity));
    for (const [i, capture] of played.entries()) {
      await this.moveTo(capture.time);
      await this.system.publish('alerts', this.network.id, await capture.read());
      await this.report(capture.name);
      const next = played.at(i + 1)?.time ?? Infinity;
      await this.follow(Math.min(next - 1, until ?? capture.time + DAY));
    }
  }

  get openOutages(): number {
    return this.outages.length;
  }

  private async follow(until: EpochSeconds): Promise<void> {
    const graceEnd = this.clock.now() + this.network.alerts.emptyFeedGraceSeconds;
    while (this.outages.length > 0 || [...this.shownCounts.values()].some((count) => count > 0)) {
      const now = this.clock.now();
      const bounds = this.outages.flatMap(windowsOf).flatMap(({ from, until }) => [from, until]);
      const next = [graceEnd, ...bounds].reduce((first, time) => (time > now ? Math.min(first, time) : first), now + STEP);
      if (next > until) return;
      await this.moveTo(next);
    }
  }

  private async moveTo(time: EpochSeconds): Promise<void> {
    this.clock.set(time);
    await this.report();
  }

  /** A feed changes as every trip passes, so it is reported only with other news, and when it fills or empties. */
  private async report(file?: string): Promise<void> {
    await this.system.idle();
    const at = this.clock.now();
    const notices = this.notices.splice(0);
    for (const { kind, message, outageIds } of notices) this.listener.onEvent({ at, kind, message, outageIds, file });
    for (const [feed, bytes] of this.feeds) {
      const count = splitFeed(bytes).entities.length;
      const shown = this.shownCounts.get(feed) ?? 0;
      if (count === shown || (notices.length === 0 && count > 0 && shown > 0)) continue;
      this.shownCounts.set(feed, count);
      const message = count > 0 ? `The feed for ${feed} holds ${count} trip updates.` : `The feed for ${feed} is empty.`;
      this.listener.onEvent({ at, kind: 'feed-changed', message, outageIds: [], file });
      await this.listener.onFeed(at, feed, bytes);
    }
  }
}
