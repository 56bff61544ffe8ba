import { Inject, Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import type { TrackedOutage } from '#events';
import type { IgnoredAlert } from '#outages';
import type { AlertFeed } from '#realtime';
import type { Timetable } from '#schedule';
import { CLOCK, Metrics } from '#service';
import { DAY, serviceDayOrigin, type Clock } from '#time';
import type { Sources } from './sources.js';

interface Observed {
  readonly timetable: Timetable;
  readonly outages: readonly TrackedOutage[];
  readonly sources: Sources;
}

@Injectable()
export class DetectorMetrics {
  private readonly messages: Counter<'network' | 'source' | 'result'>;
  private readonly entities: Counter<'network'>;
  private readonly positions: Counter<'network'>;
  private readonly ignored: Counter<'network' | 'reason'>;

  constructor(
    private readonly metrics: Metrics,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {
    this.messages = metrics.counter('alert_messages_total', "Messages from the agency's feeds", ['network', 'source', 'result']);
    this.entities = metrics.counter('alert_entities_total', 'Alerts read, repeats included', ['network']);
    this.positions = metrics.counter('vehicle_positions_total', 'Vehicle positions read, repeats included', ['network']);
    this.ignored = metrics.counter('alerts_ignored_total', 'Alerts that gave no outage, repeats included', ['network', 'reason']);
  }

  /** Reads the networks, by id, at each scrape. */
  observe(networks: ReadonlyMap<string, Observed>): void {
    const { metrics, clock } = this;
    const open = metrics.gauge('outages', 'Outages that have not ended', ['network', 'status', 'extent']);
    const silent = metrics.gauge('alert_source_silent', '1 while a source is silent', ['network', 'source']);
    const noBuses = metrics.gauge('vehicle_source_silent', '1 while a source of positions is silent', ['network', 'source']);
    const age = metrics.gauge('alert_source_age_seconds', 'Time since a source was last heard', ['network', 'source']);
    const left = metrics.gauge('timetable_left_seconds', 'Time until the last day of a GTFS feed has passed', [
      'network',
      'feed',
    ]);
    metrics.onScrape(() => {
      for (const gauge of [open, silent, noBuses, age, left]) gauge.reset();
      for (const [network, { timetable, outages, sources }] of networks) {
        for (const { name: feed, lastDate, timeZone } of timetable.feeds) {
          left.set({ network, feed }, serviceDayOrigin(lastDate, timeZone) + DAY - clock.now());
        }
        for (const { status, extent } of outages) open.inc({ network, status, extent });
        for (const { name: source, kind, lastHeardAt, isSilent } of sources.all.filter(({ isExpected }) => isExpected)) {
          (kind === 'vehicles' ? noBuses : silent).set({ network, source }, Number(isSilent));
          if (lastHeardAt !== undefined) age.set({ network, source }, clock.now() - lastHeardAt);
        }
      }
    });
  }

  /** `result` is `read`, `unchanged`, `stale` or why the message is unreadable. */
  countMessage(network: string, source: string, result: string): void {
    this.messages.inc({ network, source, result });
  }

  countPositions(network: string, feed: AlertFeed): void {
    this.positions.inc({ network }, feed.readVehicles?.().length ?? 0);
  }

  countAlerts(network: string, feed: AlertFeed, ignored: readonly IgnoredAlert[]): void {
    this.entities.inc({ network }, feed.alerts.length + feed.deletedIds.length + feed.unreadable.length);
    const counts = new Map<string, number>();
    for (const { reason } of ignored) counts.set(reason, (counts.get(reason) ?? 0) + 1);
    for (const [reason, count] of counts) this.ignored.inc({ network, reason }, count);
  }
}
