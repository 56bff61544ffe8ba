import { MEGABYTE } from '#files';
import { AlertJudge, alertsUnder, hear, hearUnchanged, isStale, TrainWitness, type IgnoredAlert, type Ledger } from '#outages';
import { decodeAlerts, EntityCache, UnreadableFeed, type AlertFeed } from '#realtime';
import type { Timetable } from '#schedule';
import { MessageRejected, type Delivery, type Notice } from '#service';
import type { NetworkSettings } from '#settings';
import type { EpochSeconds } from '#time';
import { alertKeyOf, deletionOf, underKey } from './alert-keys.js';
import { isHistory } from './backlog.js';
import type { DetectorMetrics } from './metrics.js';
import type { NetworkBuses } from './network-buses.js';
import { KINDS, type Source } from './sources.js';

const MOST_QUOTED = 3;
const MOST_TOLD = 5000;

/** Reads the messages of one source, against one timetable. */
export class SourceReader {
  private readonly reader: AlertJudge | TrainWitness;
  /** Trip updates change with every poll, so only alerts are worth keeping. */
  private readonly cache?: EntityCache;
  /** The words of the alerts that could not be placed, and that the operator has been told of. */
  private readonly told = new Set<string>();

  constructor(
    timetable: Timetable,
    private readonly source: Source,
    private readonly network: NetworkSettings,
    private readonly metrics: DetectorMetrics,
    private readonly buses: NetworkBuses,
  ) {
    this.reader =
      source.kind === 'alerts' ? new AlertJudge(timetable, source.settings) : new TrainWitness(timetable, source.settings);
    if (source.kind === 'alerts') this.cache = new EntityCache();
  }

  /** The ledger after a message; nothing for one that is no sign of the source's health. Throws MessageRejected. */
  read(bytes: Buffer, delivery: Delivery, ledger: Ledger, now: EpochSeconds): { ledger: Ledger; notices: Notice[] } | undefined {
    const { source, reader, metrics, network } = this;
    if (bytes.length === 0 && delivery.headers.unchanged !== undefined) {
      metrics.countMessage(network.id, source.name, 'unchanged');
      return source.isFaulty ? undefined : { ledger: hearUnchanged(ledger, source.name, now), notices: [] };
    }
    const key = alertKeyOf(delivery);
    const isTombstone = bytes.length === 0 && delivery.headers.tombstone !== undefined;
    const feed = isTombstone
      ? deletionOf(key === undefined ? undefined : alertsUnder(ledger, source.name, key))
      : underKey(this.decode(bytes), key);
    source.isFaulty = isStale(ledger, source.name, feed, now);
    metrics.countMessage(network.id, source.name, source.isFaulty ? 'stale' : 'read');
    if (source.isFaulty) return undefined;
    const about = { source: source.name, graceSeconds: source.graceSeconds };
    if (reader instanceof TrainWitness) {
      if (!isHistory(delivery.writtenAtMs)) this.buses.hearUpdates(source, feed, now);
      return { ledger: hear(ledger, { ...about, ...reader.hear(feed, ledger, source.name, now) }, now), notices: [] };
    }
    const { outages, ignored } = reader.judge(feed, now);
    metrics.countAlerts(network.id, feed, ignored);
    return { ledger: hear(ledger, { ...about, feed, outages, key }, now), notices: this.tellUnplaced(ignored) };
  }

  /** Gives whether a message of positions is a sign of the source's health. Old ones are not even decoded. Throws MessageRejected. */
  readPositions(bytes: Buffer, { headers, writtenAtMs }: Delivery, now: EpochSeconds): boolean {
    const { source, buses, metrics, network } = this;
    const isUnchanged = bytes.length === 0 && (headers.unchanged ?? headers.tombstone) !== undefined;
    const isOld = isHistory(writtenAtMs) || (isUnchanged && source.isFaulty);
    const feed = isOld || isUnchanged ? undefined : this.decode(bytes);
    metrics.countMessage(network.id, source.name, isOld ? 'stale' : feed ? 'read' : 'unchanged');
    if (feed) metrics.countPositions(network.id, feed);
    return !isOld && buses.hearPositions(source, feed, now);
  }

  private decode(bytes: Buffer): AlertFeed {
    const { source, cache } = this;
    try {
      return decodeAlerts(bytes, { maxBytes: source.settings.maxMegabytes * MEGABYTE, cache });
    } catch (error) {
      if (!(error instanceof UnreadableFeed)) throw error;
      source.isFaulty = true;
      this.metrics.countMessage(this.network.id, source.name, error.reason);
      throw new MessageRejected(`Cannot read the ${KINDS[source.kind].content} of the source "${source.name}": ${error.message}`);
    }
  }

  private tellUnplaced(ignored: readonly IgnoredAlert[]): Notice[] {
    const wordsOf = ({ unplaced, alertId }: IgnoredAlert): string => unplaced || alertId;
    const news = ignored.filter((alert) => alert.unplaced !== undefined && !this.told.has(wordsOf(alert)));
    if (news.length === 0) return [];
    if (this.told.size > MOST_TOLD) this.told.clear();
    for (const alert of news) this.told.add(wordsOf(alert));
    const quoted = news.slice(0, MOST_QUOTED).map((alert) => `"${wordsOf(alert)}" (${alert.detail ?? alert.reason})`);
    const more = news.length > MOST_QUOTED ? `, and ${news.length - MOST_QUOTED} more` : '';
    const message = `The source "${this.source.name}" may speak of a closure that cannot be placed in the timetable: ${quoted.join(', ')}${more}. If trains are affected, declare an outage.`;
    return [{ network: this.network.id, kind: 'outage-unclear', severity: 'warning', message, occasion: 'unplaced' }];
  }
}
