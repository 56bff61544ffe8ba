import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { lastValueFrom } from 'rxjs';
import { MEGABYTE } from '#files';
import { backoffSeconds, FileFetcher, HttpFetcher, PollFailure, type Fetcher } from '#realtime';
import { Interrupted, type Metrics, type Notice, type Notifier, type Scheduler, type TopicClient } from '#service';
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
  { section: 'vehicles', topic: 'vehicles', noun: 'vehicle source' },
] as const;

interface Outputs {
  readonly client: TopicClient;
  readonly notifier: Notifier;
  readonly scheduler: Scheduler;
  readonly logger: Logger;
  readonly metrics: Metrics;
}

/** Copies one source to its topic. It runs on real time: an agency's server knows nothing of a simulated clock. */
export class Poller {
  /** Why the last poll failed, if it did. */
  problem?: string;
  private readonly fetcher: Fetcher;
  private failures = 0;
  private sent = { digest: '', atMs: -Infinity };

  constructor(
    private readonly outputs: Outputs,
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
    const { network, source } = this;
    const startedAtMs = performance.now();
    const isForced = startedAtMs - this.sent.atMs >= RESEND_MS;
    const bytes = await this.fetcher.fetch(isForced, signal);
    if (signal.aborted) return 0;
    const digest = bytes ? createHash('sha256').update(bytes).digest('hex') : this.sent.digest;
    if (bytes && (isForced || digest !== this.sent.digest)) {
      // Should the write fail, the next poll must not settle for "not modified".
      this.sent.atMs = -Infinity;
      await this.send(bytes);
      this.sent = { digest, atMs: startedAtMs };
      this.count('changed');
    } else {
      await this.send(new Uint8Array(), { unchanged: 'true' });
      this.count('unchanged');
    }
    if (this.failures >= FAILURES_TO_REPORT) {
      const message = `The ${this.channel.noun} "${source.name}" of ${network.id} answers again.`;
      this.tell({ kind: 'source-recovered', severity: 'info', message });
    }
    this.failures = 0;
    this.problem = undefined;
    return Math.max(0, source.pollSeconds - (performance.now() - startedAtMs) / 1000);
  }

  private fail(error: unknown): Seconds {
    const { network, source } = this;
    const { logger } = this.outputs;
    const isExpected = error instanceof PollFailure;
    if (!isExpected && !(error instanceof Interrupted)) logger.error({ err: error, network: network.id }, 'A poll failed');
    this.count('failed');
    this.problem = `The ${this.channel.noun} "${source.name}" of ${network.id} fails: ${isExpected ? error.message : 'its feed could not be passed on'}.`;
    const waitSeconds = backoffSeconds(source.pollSeconds, ++this.failures, isExpected ? error.retryAfterSeconds : 0);
    logger.warn({ network: network.id, source: source.name, failures: this.failures, waitSeconds }, this.problem);
    if (this.failures === FAILURES_TO_REPORT) this.tell({ kind: 'source-silent', severity: 'warning', message: this.problem });
    return waitSeconds;
  }

  private send(value: Uint8Array, marks?: Record<string, string>): Promise<void> {
    const headers = { network: this.network.id, source: this.source.name, ...marks };
    return lastValueFrom(this.outputs.client.emit(this.channel.topic, { key: this.network.id, value, headers }));
  }

  private tell(notice: Omit<Notice, 'network'>): void {
    this.outputs.scheduler.background(this.outputs.notifier.notify({ network: this.network.id, ...notice }));
  }

  private count(result: string): void {
    const polls = this.outputs.metrics.counter('alert_polls_total', "Polls of the agency's feeds", [
      'network',
      'source',
      'result',
    ]);
    polls.inc({ network: this.network.id, source: this.source.name, result });
  }
}
