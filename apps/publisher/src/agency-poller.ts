import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { MEGABYTE } from '#files';
import { dateOf, isStale, type AgencyUpdates } from '#publishing';
import { backoffSeconds, HttpFetcher, PollFailure, splitFeed } from '#realtime';
import type { ServiceContext } from '#service';
import type { AgencyFeedSettings } from '#settings';
import type { Seconds } from '#time';

/** One failed poll at start is everyday life. */
const FAILURES_TO_REPORT = 3;

/** Follows the agency's own trip updates for one GTFS feed. It waits in real time, as the agency's server does. */
export class AgencyPoller {
  private readonly fetcher: HttpFetcher;
  private updates?: AgencyUpdates;
  private failures = 0;
  private isSilent = false;

  constructor(
    private readonly context: ServiceContext,
    private readonly labels: { readonly network: string; readonly feed: string },
    private readonly source: AgencyFeedSettings,
    private readonly onUpdates: (updates: AgencyUpdates) => void,
  ) {
    this.fetcher = new HttpFetcher(source, source.maxMegabytes * MEGABYTE);
    const age = context.metrics.gauge('agency_feed_age_seconds', 'The age of the agency’s trip updates', ['network', 'feed']);
    const startedAt = context.clock.now();
    context.metrics.onScrape(() => age.set(labels, context.clock.now() - (this.updates ? dateOf(this.updates) : startedAt)));
  }

  /** Resolves after the first attempt, so that a restart does not take the agency's predictions out of the merged feed. */
  async start(): Promise<void> {
    void this.goOn(await this.poll());
  }

  private async goOn(firstWait: Seconds): Promise<void> {
    const signal = this.context.stopping;
    for (let wait = firstWait; await sleep(wait * 1000, true, { signal }).catch(() => false);) wait = await this.poll();
  }

  /** Gives the wait until the next poll. */
  private async poll(): Promise<Seconds> {
    const { context, source } = this;
    try {
      // After a failure, "not modified" could stand for the very bytes that failed.
      const bytes = await this.fetcher.fetch(this.failures > 0, context.stopping);
      if (bytes) {
        const feed = splitFeed(await unpacked(bytes, source.maxMegabytes * MEGABYTE));
        // Servers behind a balancer can answer with an older feed than the last. A time far ahead is no guide to order.
        const last = this.updates?.feed.timestamp ?? 0;
        const isOlder = (feed.timestamp ?? last) < last && last <= context.clock.now() + source.staleSeconds;
        if (!isOlder) this.onUpdates((this.updates = { feed, receivedAt: context.clock.now(), staleAfter: source.staleSeconds }));
      }
      this.failures = 0;
      this.report('its feed is out of date');
      return source.pollSeconds;
    } catch (error) {
      if (context.stopping.aborted) return 0;
      const cause = (error as Error).message;
      context.logger.warn({ ...this.labels, cause, failures: ++this.failures }, 'Cannot read the agency’s trip updates');
      this.report(cause);
      return backoffSeconds(source.pollSeconds, this.failures, error instanceof PollFailure ? error.retryAfterSeconds : 0);
    }
  }

  private report(cause: string): void {
    const { context, labels, updates } = this;
    const isSilent = updates ? isStale(updates, context.clock.now()) : this.failures >= FAILURES_TO_REPORT;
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
    context.background(context.notify({ network: labels.network, ...notice }));
  }
}

/** Some servers hand out a gzip file without saying so. */
async function unpacked(bytes: Uint8Array, maxOutputLength: number): Promise<Uint8Array> {
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? promisify(gunzip)(bytes, { maxOutputLength }) : bytes;
}
