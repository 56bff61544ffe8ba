import type { HealthEvent } from '#events';
import { excerpt } from '#files';
import { MessageRejected, type Notice } from '#service';
import { isPolled, type AlertSettings, type AlertSource, type NetworkSettings } from '#settings';
import { MINUTE, type EpochSeconds, type Seconds } from '#time';

export const DEFAULT_SOURCE = 'default';

export interface Source {
  readonly name: string;
  /** The network's settings, with this source's own profile and feed. */
  readonly settings: AlertSettings;
  readonly graceSeconds: Seconds;
  readonly silentAfterSeconds: Seconds;
  /** A source in the settings is missed even if it has never spoken. */
  isExpected: boolean;
  lastHeardAt?: EpochSeconds;
  /** Its last feed was refused, so "nothing has changed" is no sign of health. */
  isFaulty: boolean;
  isSilent: boolean;
}

function sourceOf(settings: AlertSettings, own: Partial<AlertSource>, silent: readonly string[]): Source {
  const { name = DEFAULT_SOURCE, profile = settings.profile, feed = settings.feed } = own;
  const interval = isPolled(own) ? own.pollSeconds! : 0;
  return {
    name,
    settings: { ...settings, profile, feed },
    // A slow poller must get the chance to ask again before it is judged.
    graceSeconds: settings.emptyFeedGraceSeconds && Math.max(settings.emptyFeedGraceSeconds, 1.5 * interval),
    silentAfterSeconds: Math.max(settings.silentAfterSeconds, 2 * interval),
    isExpected: own.name !== undefined || silent.includes(name),
    isFaulty: false,
    isSilent: silent.includes(name),
  };
}

/** The sources of one network's alerts, and when each was last heard. */
export class Sources {
  readonly all: readonly Source[];
  private readonly unnamed: Source;

  constructor(
    private readonly network: NetworkSettings,
    { silent, heard }: Record<'silent' | 'heard', readonly string[]>,
    private readonly listeningSince: EpochSeconds,
  ) {
    const { alerts } = network;
    const listed = alerts.sources.map((own) => sourceOf(alerts, own, silent));
    this.unnamed =
      listed.find(({ name }) => name === DEFAULT_SOURCE) ??
      listed.find((_, i) => !isPolled(alerts.sources[i])) ??
      sourceOf(alerts, {}, silent);
    // With no sources in the settings, the only sign that there should be one is that an earlier owner heard it.
    if (listed.length === 0 && heard.includes(this.unnamed.name)) this.unnamed.isExpected = true;
    this.all = [...new Set([...listed, this.unnamed])];
  }

  /** By a message's `source` header. With no sources in the settings, that header is the producer's own affair. */
  get(name: string | undefined): Source {
    if (name === undefined || this.network.alerts.sources.length === 0) return this.unnamed;
    const source = this.all.find((each) => each.name === name);
    if (source) return source;
    throw new MessageRejected(
      `Its source "${excerpt(name)}" is not one of alerts.sources: ${this.all.map((each) => each.name).join(', ')}`,
    );
  }

  /** Gives a notice if the source had been silent. */
  heard(source: Source, now: EpochSeconds): Notice[] {
    const wasSilent = source.isSilent;
    Object.assign(source, { isExpected: true, lastHeardAt: now, isFaulty: false, isSilent: false });
    const message = `The alert source "${source.name}" is heard again.`;
    return wasSilent ? [{ network: this.network.id, kind: 'source-recovered', severity: 'info', message }] : [];
  }

  /** Gives a notice for each source that has just fallen silent. */
  check(now: EpochSeconds): Notice[] {
    return this.all.flatMap((source): Notice[] => {
      const silence = now - (source.lastHeardAt ?? this.listeningSince);
      if (!source.isExpected || source.isSilent || silence < source.silentAfterSeconds) return [];
      source.isSilent = true;
      const length = silence < 2 * MINUTE ? `${silence} seconds` : `${Math.floor(silence / MINUTE)} minutes`;
      const message = `The alert source "${source.name}" has sent nothing usable for ${length}. Its outages stay as they were.`;
      return [{ network: this.network.id, kind: 'source-silent', severity: 'warning', message }];
    });
  }

  health(): NonNullable<HealthEvent['sources']> {
    return this.all
      .filter(({ isExpected }) => isExpected)
      .map(({ name, lastHeardAt, isSilent }) => ({ network: this.network.id, name, lastHeardAt, silent: isSilent }));
  }
}
