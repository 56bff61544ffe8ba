import { Inject, Injectable } from '@nestjs/common';
import type { Logger } from 'pino';
import type { Counter, Histogram } from 'prom-client';
import type { Plan } from '#events';
import type { Edition } from '#publishing';
import { CLOCK, LOGGER, Metrics, Notifier, Scheduler, type Notice, type ServiceHooks } from '#service';
import type { Clock } from '#time';
import type { NetworkFeeds } from './network-feeds.js';

/** What an alert led to: train updates, or a stage of the plan. */
type Stage = 'trains' | Plan['stage'];
type Trouble = Pick<Notice, 'kind' | 'severity' | 'message' | 'planId'>;

const STAGES: readonly Stage[] = ['trains', 'first', 'final', 'withdrawn'];

/** Tells the operator how the feeds are doing: notifications, health and metrics. */
@Injectable()
export class Monitor implements ServiceHooks {
  private readonly alertToFeed: Histogram<'network' | 'stage'>;
  private readonly rejections: Counter<'network'>;
  /** By network: the alerts that await the next refresh, by stage. */
  private readonly awaited = new Map<string, Map<Stage, number>>();
  /** By network and stage: the last alert that was timed. A plan that rolls forward still names the alert behind it. */
  private readonly timed = new Map<string, number>();
  /** By network: the outages of the refresh before, so that the log names one at its end too. */
  private readonly lastOpen = new Map<string, readonly string[]>();
  /** By network, then by subject. */
  private readonly troubles = new Map<string, Map<string, Trouble>>();

  constructor(
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly metrics: Metrics,
    private readonly notifier: Notifier,
    private readonly scheduler: Scheduler,
  ) {
    this.alertToFeed = metrics.histogram('alert_to_feed_seconds', 'From an alert to its effect on the feeds', [
      'network',
      'stage',
    ]);
    this.rejections = metrics.counter('feed_rejections_total', 'Times that something failed validation', ['network']);
  }

  describeHealth(): { detail?: string } {
    return { detail: [...this.troubles.keys()].flatMap((id) => this.errorsOf(id)).at(0)?.message };
  }

  watch(feeds: NetworkFeeds): void {
    const { metrics, clock } = this;
    const network = feeds.network.id;
    const age = metrics.gauge('feed_age_seconds', 'Time since the feeds were last made', ['network']);
    const rejected = metrics.gauge('feed_rejected', '1 while something is held back from the feeds', ['network']);
    const entities = metrics.gauge('feed_entities', 'Entities in the standard trip updates', ['network', 'feed']);
    const bytes = metrics.gauge('feed_bytes', 'Size of the standard trip updates', ['network', 'feed']);
    const watchedSince = clock.now();
    this.rejections.inc({ network }, 0);
    metrics.onScrape(() => {
      age.set({ network }, clock.now() - (feeds.latest?.at ?? watchedSince));
      rejected.set({ network }, Number(this.errorsOf(network).length > 0));
      for (const [feed, { tripUpdates }] of feeds.byName) {
        entities.set({ network, feed }, tripUpdates.standard.size.entities);
        bytes.set({ network, feed }, tripUpdates.standard.size.bytes);
      }
    });
  }

  heard(network: string, stage: Stage, heardAtMs: number | undefined, isLive: boolean): void {
    if (heardAtMs === undefined || heardAtMs <= (this.timed.get(`${network} ${stage}`) ?? 0)) return;
    for (const done of isLive ? [stage] : STAGES) this.timed.set(`${network} ${done}`, heardAtMs);
    if (isLive) this.awaited.set(network, (this.awaited.get(network) ?? new Map<Stage, number>()).set(stage, heardAtMs));
  }

  refreshed(feeds: NetworkFeeds, { rejections, warnings, plan }: Edition): void {
    const network = feeds.network.id;
    const open = feeds.known.outages.map(({ id }) => id);
    const outageIds = [...new Set([...open, ...(this.lastOpen.get(network) ?? [])])];
    this.lastOpen.set(network, open);
    for (const [stage, heardAtMs] of this.awaited.get(network) ?? []) {
      const seconds = Math.max(0, Date.now() - heardAtMs) / 1000;
      this.alertToFeed.observe({ network, stage }, seconds);
      this.logger.info({ network, outageIds, planId: plan?.id, stage, seconds }, 'The feeds answer an alert');
    }
    this.awaited.delete(network);
    const troubles = new Map<string, Trouble>(
      warnings.map((message) => [message, { kind: 'feed-warning', severity: 'warning', message }]),
    );
    for (const { subject, message } of rejections) {
      const planId = subject === 'plan' ? feeds.known.plan?.id : undefined;
      troubles.set(planId ?? subject, { kind: 'feed-rejected', severity: 'error', message, planId });
    }
    this.report(feeds, troubles);
  }

  failed(feeds: NetworkFeeds, error: unknown): void {
    const network = feeds.network.id;
    if (!this.troubles.get(network)?.has('failure')) this.logger.error({ err: error, network }, 'Cannot make the feeds');
    const message = `The feeds could not be made, so the last good ones stay up: ${error instanceof Error ? error.message : String(error)}`;
    this.report(feeds, new Map([['failure', { kind: 'feed-rejected', severity: 'error', message }]]));
  }

  /** Tells of each trouble once, when it starts. The outages are the occasion, so that replicas' notices share an id. */
  private report(feeds: NetworkFeeds, troubles: Map<string, Trouble>): void {
    const network = feeds.network.id;
    const outageIds = feeds.known.outages.map(({ id }) => id);
    for (const [subject, trouble] of troubles) {
      if (this.troubles.get(network)?.has(subject)) continue;
      if (trouble.severity === 'error') this.rejections.inc({ network });
      this.scheduler.background(
        this.notifier.notify({ ...trouble, network, outageIds, occasion: outageIds.join() || undefined }),
      );
    }
    this.troubles.set(network, troubles);
  }

  private errorsOf(network: string): Trouble[] {
    return [...(this.troubles.get(network)?.values() ?? [])].filter(({ severity }) => severity === 'error');
  }
}
