import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import type { Logger } from 'pino';
import { MEGABYTE } from '#files';
import { dateOf, isStale, type AgencyUpdates } from '#publishing';
import { backoffSeconds, HttpFetcher, PollFailure, splitFeed } from '#realtime';
import type { Metrics, Notifier, Scheduler } from '#service';
import type { AgencyFeedSettings } from '#settings';
import type { Clock, Seconds } from '#time';

/** One failed poll at start is everyday life. */
const FAILURES_TO_REPORT = 3;

interface Tools {
  readonly clock: Clock;
  readonly logger: Logger;
  readonly metrics: Metrics;
  readonly notifier: Notifier;
  readonly scheduler: Scheduler;
}

/** Follows the agency's own trip updates for one GTFS feed. It waits in real time, as the agency's server does. */
export class AgencyPoller {
  private readonly fetcher: HttpFetcher;
  private updates?: AgencyUpdates;
  private failures = 0;
  private isSilent = false;

  constructor(
    private readonly tools: Tools,
    private readonly labels: { readonly network: string; readonly feed: string },
    private readonly source: AgencyFeedSettings,
    private readonly onUpdates: (updates: AgencyUpdates) => void,
  ) {
    this.fetcher = new HttpFetcher(source, source.maxMegabytes * MEGABYTE);
    const { clock, metrics } = tools;
    const age = metrics.gauge('agency_feed_age_seconds', 'The age of the agency’s trip updates', ['network', 'feed']);
    const startedAt = clock.now();
    metrics.onScrape(() => age.set(labels, clock.now() - (this.updates ? dateOf(this.updates) : startedAt)));
  }

  /** Resolves after the first attempt, so that a restart does not take the agency's predictions out of the merged feed. */
  async start(): Promise<void> {
    void this.goOn(await this.poll());
  }

  private async goOn(firstWait: Seconds): Promise<void> {
    const signal = this.tools.scheduler.stopping;
    for (let wait = firstWait; await sleep(wait * 1000, true, { signal }).catch(() => false);) wait = await this.poll();
  }

  /** Gives the wait until the next poll. */
  private async poll(): Promise<Seconds> {
    const { source } = this;
    const { clock, logger, scheduler } = this.tools;
    try {
      // After a failure, "not modified" could stand for the very bytes that failed.
      const bytes = await this.fetcher.fetch(this.failures > 0, scheduler.stopping);
      if (bytes) {
        const feed = splitFeed(await unpacked(bytes, source.maxMegabytes * MEGABYTE));
        // Servers behind a balancer can answer with an older feed than the last. A time far ahead is no guide to order.
        const last = this.updates?.feed.timestamp ?? 0;
        const isOlder = (feed.timestamp ?? last) < last && last <= clock.now() + source.staleSeconds;
        if (!isOlder) this.onUpdates((this.updates = { feed, receivedAt: clock.now(), staleAfter: source.staleSeconds }));
      }
      this.failures = 0;
      this.report('its feed is out of date');
      return source.pollSeconds;
    } catch (error) {
      if (scheduler.stopping.aborted) return 0;
      const cause = (error as Error).message;
      logger.warn({ ...this.labels, cause, failures: ++this.failures }, 'Cannot read the agency’s trip updates');
      this.report(cause);
      return backoffSeconds(source.pollSeconds, this.failures, error instanceof PollFailure ? error.retryAfterSeconds : 0);
    }
  }

  private report(cause: string): void {
    const { labels, updates } = this;
    const { clock, notifier, scheduler } = this.tools;
    const isSilent = updates ? isStale(updates, clock.now()) : this.failures >= FAILURES_TO_REPORT;
    if (isSilent === this.isSilent) return;
    this.isSilent = isSilent;
    const subject = `The agency’s trip updates for ${labels.feed}`;
    const notice = isSilent
      ? ({
          kind: 'source-silent',
          severity: 'warning',
          message: `${subject} are left out of the merged feed: ${cause}.`,
        } as const)
      : ({ kind: 'source-recovered', severity: 'info', message: `${subject} are in the merged feed again.` } as const);
    scheduler.background(notifier.notify({ network: labels.network, ...notice }));
  }
}

/** Some servers hand out a gzip file without saying so. */
async function unpacked(bytes: Uint8Array, maxOutputLength: number): Promise<Uint8Array> {
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? promisify(gunzip)(bytes, { maxOutputLength }) : bytes;
}
