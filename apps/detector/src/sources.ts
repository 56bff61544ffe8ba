import type { HealthEvent } from '#events';
import { excerpt } from '#files';
import { MessageRejected, type Notice } from '#service';
import { isPolled, type AlertSettings, type AlertSource, type NetworkSettings, type WithLanguages } from '#settings';
import { MINUTE, type EpochSeconds, type Seconds } from '#time';

export const DEFAULT_SOURCE = 'default';

/** The source of positions where the settings list none. */
export const DEFAULT_VEHICLE_SOURCE = 'vehicles';

/** What operators call each kind of source and what it sends, and what follows from its silence. */
export const KINDS = {
  alerts: { noun: 'alert source', content: 'alerts', silence: 'Its outages stay as they were.' },
  updates: { noun: 'trip update source', content: 'trip updates', silence: 'Its outages stay as they were.' },
  vehicles: {
    noun: 'vehicle source',
    content: 'positions',
    silence: 'Its buses are taken to keep to the timetable and their orders.',
  },
};
export type SourceKind = keyof typeof KINDS;

export interface Source {
  readonly name: string;
  readonly kind: SourceKind;
  /** The network's settings, with this source's own profile and feed. */
  readonly settings: WithLanguages<AlertSettings>;
  readonly graceSeconds: Seconds;
  readonly silentAfterSeconds: Seconds;
  /** A source in the settings is missed even if it has never spoken. */
  isExpected: boolean;
  lastHeardAt?: EpochSeconds;
  /** Its last feed was refused, so "nothing has changed" is no sign of health. */
  isFaulty: boolean;
  isSilent: boolean;
}

function sourceOf(
  settings: AlertSettings,
  own: Partial<AlertSource>,
  silent: readonly string[],
  kind: SourceKind = 'alerts',
): Source {
  const { name = DEFAULT_SOURCE, profile = settings.profile, feed = settings.feed, trustText = settings.trustText } = own;
  const interval = isPolled(own) ? own.pollSeconds! : 0;
  return {
    name,
    kind,
    settings: { ...settings, profile, feed, trustText },
    // A slow poller must get the chance to ask again before it is judged.
    graceSeconds: settings.emptyFeedGraceSeconds && Math.max(settings.emptyFeedGraceSeconds, 1.5 * interval),
    silentAfterSeconds: Math.max(settings.silentAfterSeconds, 2 * interval),
    isExpected: own.name !== undefined || silent.includes(name),
    isFaulty: false,
    isSilent: silent.includes(name),
  };
}

/** The sources of one network's alerts, trip updates and vehicle positions, and when each was last heard. */
export class Sources {
  readonly all: readonly Source[];
  private readonly unnamed: Source;

  constructor(
    private readonly network: NetworkSettings,
    { silent, heard }: Record<'silent' | 'heard', readonly string[]>,
    private readonly listeningSince: EpochSeconds,
  ) {
    const { alerts, updates, vehicles } = network;
    const listed = alerts.sources.map((own) => sourceOf(alerts, own, silent));
    this.unnamed =
      listed.find(({ name }) => name === DEFAULT_SOURCE) ??
      listed.find((_, i) => !isPolled(alerts.sources[i])) ??
      sourceOf(alerts, {}, silent);
    // With no sources in the settings, the only sign that there should be one is that an earlier owner heard it.
    if (listed.length === 0 && heard.includes(this.unnamed.name)) this.unnamed.isExpected = true;
    const ofUpdates = { ...alerts, maxMegabytes: updates.maxMegabytes };
    const { maxMegabytes, silentAfterSeconds } = vehicles;
    // The buses need not be in the GTFS feed that the alerts are about.
    const ofVehicles = { ...alerts, feed: undefined, maxMegabytes, silentAfterSeconds };
    const fleets = vehicles.sources.map((own) => sourceOf(ofVehicles, own, silent, 'vehicles'));
    if (fleets.length === 0) {
      const name = DEFAULT_VEHICLE_SOURCE;
      fleets.push({ ...sourceOf(ofVehicles, { name }, silent, 'vehicles'), isExpected: [...silent, ...heard].includes(name) });
    }
    this.all = [
      ...new Set([...listed, this.unnamed]),
      ...updates.sources.map((own) => sourceOf(ofUpdates, own, silent, 'updates')),
      ...fleets,
    ];
  }

  /** By a message's `source` header. With no sources in the settings, that header is the producer's own affair. */
  get(kind: SourceKind, name: string | undefined): Source {
    const { sources } = this.network[kind];
    if (kind === 'alerts' && (name === undefined || sources.length === 0)) return this.unnamed;
    const ofKind = this.all.filter((each) => each.kind === kind);
    if (kind === 'vehicles' && sources.length === 0) return ofKind[0];
    const meant = name ?? (sources.find((each) => !isPolled(each)) ?? sources.at(0))?.name;
    const source = ofKind.find((each) => each.name === meant);
    if (source) return source;
    if (ofKind.length === 0) throw new MessageRejected('The network has no updates.sources, so its trip updates are not read');
    throw new MessageRejected(
      `Its source "${excerpt(name!)}" is not one of ${kind}.sources: ${ofKind.map((each) => each.name).join(', ')}`,
    );
  }

  /** Gives a notice if the source had been silent. */
  heard(source: Source, now: EpochSeconds): Notice[] {
    const wasSilent = source.isSilent;
    Object.assign(source, { isExpected: true, lastHeardAt: now, isFaulty: false, isSilent: false });
    const message = `The ${KINDS[source.kind].noun} "${source.name}" is heard again.`;
    return wasSilent ? [{ network: this.network.id, kind: 'source-recovered', severity: 'info', message }] : [];
  }

  /** Gives each source that has just fallen silent, with a notice. */
  check(now: EpochSeconds): { source: Source; notice: Notice }[] {
    return this.all.flatMap((source) => {
      const silence = now - (source.lastHeardAt ?? this.listeningSince);
      if (!source.isExpected || source.isSilent || silence < source.silentAfterSeconds) return [];
      source.isSilent = true;
      const length = silence < 2 * MINUTE ? `${silence} seconds` : `${Math.floor(silence / MINUTE)} minutes`;
      const message = `The ${KINDS[source.kind].noun} "${source.name}" has sent nothing usable for ${length}. ${KINDS[source.kind].silence}`;
      return { source, notice: { network: this.network.id, kind: 'source-silent', severity: 'warning', message } };
    });
  }

  health(): NonNullable<HealthEvent['sources']> {
    return this.all
      .filter(({ isExpected }) => isExpected)
      .map(({ name, lastHeardAt, isSilent }) => ({ network: this.network.id, name, lastHeardAt, silent: isSilent }));
  }
}
