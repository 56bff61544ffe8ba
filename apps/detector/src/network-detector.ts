import { lastValueFrom } from 'rxjs';
import type { Command, TrackedOutage } from '#events';
import { InputError } from '#files';
import { advance, resume, nextChangeAt, obey, openOutages, sameOutages, type Ledger } from '#outages';
import type { Timetable } from '#schedule';
import { checkpointRecord, type Delivery, type Notice, type Notifier, type Restored, type TopicClient } from '#service';
import type { NetworkSettings } from '#settings';
import type { Clock, EpochSeconds } from '#time';
import { Backlog, isHistory } from './backlog.js';
import { checkpointOf, type Checkpoint } from './checkpoint.js';
import type { DetectorMetrics } from './metrics.js';
import { NetworkBuses } from './network-buses.js';
import { outageNotices } from './outage-notices.js';
import { SourceReader } from './source-reader.js';
import { DEFAULT_VEHICLE_SOURCE, Sources, type Source, type SourceKind } from './sources.js';

/** A checkpoint that only moves a feed's timestamp is written no more often than this. */
const QUIET_SAVE_MS = 1000;

type Cause = Pick<Notice, 'occasion' | 'commandId'>;

/** One network's outages. Messages and ticks change them in memory, and `flush` makes that known. */
export class NetworkDetector {
  readonly sources: Sources;
  readonly buses: NetworkBuses;
  outages: readonly TrackedOutage[];
  private readers = new Map<Source, SourceReader>();
  private ledger: Ledger;
  private readonly positions: Checkpoint['positions'];
  private notices: Notice[];
  private published: readonly TrackedOutage[];
  private saved: { ledger: Ledger; atMs: number };
  private dueAt: EpochSeconds = -Infinity;
  private heardAtMs?: number;
  private backlog?: Backlog;

  constructor(
    private readonly clock: Clock,
    private readonly client: TopicClient,
    private readonly notifier: Notifier,
    private readonly metrics: DetectorMetrics,
    readonly network: NetworkSettings,
    public timetable: Timetable,
    restored: Restored,
  ) {
    const now = clock.now();
    const checkpoint = checkpointOf(network.id, restored, network.alerts.sources[0]?.name);
    const heard = checkpoint.ledger.sources.map(({ name }) => name);
    if (restored['live-buses']?.trips.length && network.updates.sources.length === 0) heard.push(DEFAULT_VEHICLE_SOURCE);
    this.buses = new NetworkBuses(network, timetable, restored, now);
    this.sources = new Sources(network, { silent: checkpoint.silentSources, heard }, now);
    this.useTimetable(timetable);
    ({ ledger: this.ledger, positions: this.positions, notices: this.notices } = checkpoint);
    this.outages = openOutages(this.ledger);
    this.published = restored.outages?.outages ?? [];
    this.saved = { ledger: this.ledger, atMs: 0 };
    this.moveTo(
      resume(
        this.ledger,
        this.sources.all.map(({ name }) => name),
        now,
      ),
      now,
    );
  }

  /** Open outages stay as they are until their sources are next heard. */
  useTimetable(timetable: Timetable): void {
    this.readers = new Map(
      this.sources.all.map((source) => [source, new SourceReader(timetable, source, this.network, this.metrics, this.buses)]),
    );
    if (timetable !== this.timetable) this.buses.useTimetable(timetable, this.clock.now());
    this.timetable = timetable;
  }

  onFeed(kind: SourceKind, bytes: Buffer, delivery: Delivery): void {
    if (this.isRepeat(delivery)) return;
    const source = this.sources.get(kind, delivery.headers.source);
    const now = this.clock.now();
    if (isHistory(delivery.writtenAtMs)) (this.backlog ??= new Backlog(this.outages, this.ledger.ended)).noteAlert();
    const heard = this.readers.get(source)!.read(bytes, delivery, this.ledger, now);
    if (!heard) return;
    this.queue(heard.notices, now);
    this.accept(source, heard.ledger, delivery, now);
  }

  onVehicles(bytes: Buffer, delivery: Delivery): void {
    const source = this.sources.get('vehicles', delivery.headers.source);
    const now = this.clock.now();
    if (this.readers.get(source)!.readPositions(bytes, delivery, now)) this.queue(this.sources.heard(source, now), now);
  }

  onCommand(command: Command, delivery: Delivery): void {
    if (this.isRepeat(delivery)) return;
    const now = this.clock.now();
    const cause = { occasion: command.id, commandId: command.id };
    try {
      this.moveTo(obey(this.ledger, command, this.timetable, now), now, cause, delivery.writtenAtMs);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const [verb] = command.action.type.split('-');
      const message = `${command.by} could not ${verb} the outage. ${error.message}`;
      this.notices.push({ network: this.network.id, kind: 'command-refused', severity: 'warning', message, ...cause });
    }
  }

  tick(): void {
    const now = this.clock.now();
    if (this.backlog?.tick()) this.endBacklog(now);
    if (now >= this.dueAt) this.moveTo(advance(this.ledger, now), now);
    for (const { source, notice } of this.sources.check(now)) {
      this.buses.silence(source);
      this.queue([notice], now);
    }
  }

  async flush(): Promise<void> {
    await this.flushOutages();
    const value = this.buses.takeEvent(this.clock.now());
    if (value) this.client.emitLatest('live-buses', { key: this.network.id, value });
  }

  /** The checkpoint goes first: whenever the process dies, the next owner finds all that it needs to finish this. */
  private async flushOutages(): Promise<void> {
    const { network, ledger, outages, notices } = this;
    const isSettled = ledger.entries !== this.saved.ledger.entries;
    if (isSettled || notices.length > 0 || (ledger !== this.saved.ledger && Date.now() - this.saved.atMs >= QUIET_SAVE_MS))
      await this.save();
    if (this.backlog) return;
    if (outages !== this.published && !sameOutages(outages, this.published)) {
      const event = {
        network: network.id,
        at: this.clock.now(),
        heardAtMs: this.heardAtMs,
        outages: [...outages],
        ended: ledger.ended,
      };
      await lastValueFrom(this.client.emit('outages', { key: network.id, value: { version: 1, ...event } }));
    }
    this.published = outages;
    this.heardAtMs = undefined;
    if (notices.length === 0) return;
    for (const notice of notices) await this.notifier.notify(notice);
    this.notices = [];
    await this.save();
  }

  private async save(): Promise<void> {
    const { ledger, positions, notices, backlog } = this;
    const silentSources = this.sources.all.filter(({ isSilent }) => isSilent).map(({ name }) => name);
    const state: Checkpoint = { version: 1, ledger: backlog?.withoutUnseen(ledger) ?? ledger, positions, silentSources, notices };
    await lastValueFrom(this.client.emit('checkpoints', checkpointRecord('detector', this.network.id, state)));
    this.saved = { ledger, atMs: Date.now() };
  }

  /** A topic that was made anew counts from 0 again, so the time of writing must agree too. */
  private isRepeat({ topic, partition, offset, writtenAtMs }: Delivery): boolean {
    const place = `${topic}/${partition}`;
    const last = this.positions[place];
    if (last && offset <= last.offset && writtenAtMs <= last.writtenAtMs) return true;
    this.positions[place] = { offset, writtenAtMs: Math.max(writtenAtMs, last?.writtenAtMs ?? 0) };
    return false;
  }

  private accept(source: Source, ledger: Ledger, { partition, offset, writtenAtMs }: Delivery, now: EpochSeconds): void {
    this.queue(this.sources.heard(source, now), now);
    this.moveTo(ledger, now, { occasion: `${partition}/${offset}/${writtenAtMs}` }, writtenAtMs);
    if (!isHistory(writtenAtMs)) this.endBacklog(now);
  }

  private moveTo(ledger: Ledger, now: EpochSeconds, cause: Cause = {}, heardAtMs?: number): void {
    const isSettled = ledger.entries !== this.ledger.entries;
    this.ledger = ledger;
    if (!isSettled) return;
    const outages = openOutages(ledger);
    if (!this.backlog && this.announce(this.outages, outages, now, cause)) this.heardAtMs ??= heardAtMs;
    this.outages = outages;
    this.dueAt = nextChangeAt(ledger, now);
  }

  private endBacklog(now: EpochSeconds): void {
    if (!this.backlog) return;
    this.ledger = this.backlog.withoutUnseen(this.ledger);
    this.announce(this.backlog.outages, this.outages, now);
    this.backlog = undefined;
  }

  /** Gives whether there was anything to tell. */
  private announce(
    before: readonly TrackedOutage[],
    after: readonly TrackedOutage[],
    now: EpochSeconds,
    cause: Cause = {},
  ): boolean {
    const notices = outageNotices(this.timetable, before, after, now);
    this.queue(
      notices.map((notice) => ({ network: this.network.id, ...notice, ...cause })),
      now,
    );
    return notices.length > 0;
  }

  /** The occasion is fixed here, so that a notice that is sent again after a crash has the same id. */
  private queue(notices: readonly Notice[], now: EpochSeconds): void {
    for (const notice of notices) this.notices.push({ occasion: now, ...notice });
  }
}
