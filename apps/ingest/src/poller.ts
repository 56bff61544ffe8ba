import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { MEGABYTE } from '#files';
import { backoffSeconds, FileFetcher, HttpFetcher, PollFailure, type Fetcher } from '#realtime';
import { Interrupted, type ServiceContext } from '#service';
import type { FeedSource, NetworkSettings } from '#settings';
import type { Seconds } from '#time';

/** An unchanged feed is sent whole this often, so that it is read again against a new timetable. */
const RESEND_MS = 5 * 60_000;
/** One failed poll is everyday life; this many in a row are told to the operator. */
const FAILURES_TO_REPORT = 3;

/** The kinds of feed that are polled: where the settings have them, the topic of each, and what operators call its sources. */
export const CHANNELS = [
  { section: 'alerts', topic: 'alerts', noun: 'alert source' },
  { section: 'updates', topic: 'agency-updates', noun: 'trip update source' },
] as const;

/** Copies one source to its topic. It runs on real time: an agency's server knows nothing of a simulated clock. */
export class Poller {
  /** Why the last poll failed, if it did. */
  problem?: string;
  private readonly fetcher: Fetcher;
  private failures = 0;
  private sent = { digest: '', atMs: -Infinity };

  constructor(
    private readonly context: ServiceContext,
    private readonly network: NetworkSettings,
    private readonly channel: (typeof CHANNELS)[number],
    private readonly source: FeedSource,
  ) {
    const maxBytes = network[channel.section].maxMegabytes * MEGABYTE;
    const { url, file } = source;
    this.fetcher = url === undefined ? new FileFetcher(file!, maxBytes) : new HttpFetcher({ ...source, url }, maxBytes);
  }

  async run(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const wait = await this.poll(signal).catch((error: unknown) => (signal.aborted ? 0 : this.fail(error)));
      await sleep(wait * 1000, undefined, { signal }).catch(() => undefined);
    }
  }

  /** Gives the wait until the next poll. */
  private async poll(signal: AbortSignal): Promise<Seconds> {
    const { context, network, source } = this;
    const headers = { network: network.id, source: source.name };
    const startedAtMs = performance.now();
    const isForced = startedAtMs - this.sent.atMs >= RESEND_MS;
    const bytes = await this.fetcher.fetch(isForced, signal);
    if (signal.aborted) return 0;
    const digest = bytes ? createHash('sha256').update(bytes).digest('hex') : this.sent.digest;
    if (bytes && (isForced || digest !== this.sent.digest)) {
      // Should the write fail, the next poll must not settle for "not modified".
      this.sent.atMs = -Infinity;
      await context.publish(this.channel.topic, network.id, bytes, headers);
      this.sent = { digest, atMs: startedAtMs };
      this.count('changed');
    } else {
      await context.publish(this.channel.topic, network.id, new Uint8Array(), { ...headers, unchanged: 'true' });
      this.count('unchanged');
    }
    if (this.failures >= FAILURES_TO_REPORT) {
      const message = `The ${this.channel.noun} "${source.name}" of ${network.id} answers again.`;
      context.background(context.notify({ network: network.id, kind: 'source-recovered', severity: 'info', message }));
    }
    this.failures = 0;
    this.problem = undefined;
    return Math.max(0, source.pollSeconds - (performance.now() - startedAtMs) / 1000);
  }

  private fail(error: unknown): Seconds {
    const { context, network, source } = this;
    const isExpected = error instanceof PollFailure;
    if (!isExpected && !(error instanceof Interrupted))
      context.logger.error({ err: error, network: network.id }, 'A poll failed');
    this.count('failed');
    this.problem = `The ${this.channel.noun} "${source.name}" of ${network.id} fails: ${isExpected ? error.message : 'its feed could not be passed on'}.`;
    const waitSeconds = backoffSeconds(source.pollSeconds, ++this.failures, isExpected ? error.retryAfterSeconds : 0);
    context.logger.warn({ network: network.id, source: source.name, failures: this.failures, waitSeconds }, this.problem);
    if (this.failures === FAILURES_TO_REPORT) {
      context.background(
        context.notify({ network: network.id, kind: 'source-silent', severity: 'warning', message: this.problem }),
      );
    }
    return waitSeconds;
  }

  private count(result: string): void {
    const polls = this.context.metrics.counter('alert_polls_total', "Polls of the agency's feeds", [
      'network',
      'source',
      'result',
    ]);
    polls.inc({ network: this.network.id, source: this.source.name, result });
  }
}
