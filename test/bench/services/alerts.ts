import bindings from 'gtfs-realtime-bindings';
import type { EpochSeconds } from '#time';
import type { WrittenTown } from '#town';

const { FeedMessage, Alert } = bindings.transit_realtime;
type Entity = bindings.transit_realtime.IFeedEntity;
type Text = bindings.transit_realtime.ITranslatedString;

const EVERYDAY_EFFECTS = [
  Alert.Effect.DETOUR,
  Alert.Effect.SIGNIFICANT_DELAYS,
  Alert.Effect.ACCESSIBILITY_ISSUE,
  Alert.Effect.NO_SERVICE,
  Alert.Effect.OTHER_EFFECT,
];

const textOf = (text: string): Text => ({ translation: [{ language: 'en', text }] });

/** Makes an agency's alerts for a town. */
export class Agency {
  private serial = 0;

  constructor(
    private readonly town: WrittenTown,
    private readonly busRouteIds: readonly string[],
  ) {}

  /** Closes a stretch of the rail line. Each turn gives another stretch than the one before. */
  closure(turn: number, start: EpochSeconds, end?: EpochSeconds): Entity {
    const { stations, railRouteId } = this.town;
    const length = Math.ceil(stations.length / 3);
    const first = 1 + (turn % (stations.length - length - 1));
    const informedEntity = stations.slice(first, first + length).map(({ id }) => ({ routeId: railRouteId, stopId: id }));
    const headerText = textOf(`No trains because of incident ${turn}`);
    return {
      id: `closure-${turn}`,
      alert: { effect: Alert.Effect.NO_SERVICE, activePeriod: [{ start, end }], informedEntity, headerText },
    };
  }

  /** A whole feed: the closures, and everyday alerts up to `size` whose ids and words no other feed has. */
  feed(now: EpochSeconds, size: number, closures: readonly Entity[]): Uint8Array {
    const entity = [...closures, ...Array.from({ length: size - closures.length }, () => this.everyday(now))];
    return FeedMessage.encode({ header: { gtfsRealtimeVersion: '2.0', timestamp: now }, entity }).finish();
  }

  /** Two in five are about the rail line, and close nothing. */
  private everyday(now: EpochSeconds): Entity {
    const serial = this.serial++;
    const { stations, railRouteId } = this.town;
    const effect = EVERYDAY_EFFECTS[serial % EVERYDAY_EFFECTS.length];
    const isRail = effect === Alert.Effect.SIGNIFICANT_DELAYS || effect === Alert.Effect.ACCESSIBILITY_ISSUE;
    const informedEntity = isRail
      ? [0, 1, 2].map((step) => ({ routeId: railRouteId, stopId: stations[(serial + step) % stations.length].id }))
      : [0, 1].map((step) => ({ routeId: this.busRouteIds[(serial + step) % this.busRouteIds.length] }));
    const alert = {
      effect,
      informedEntity,
      activePeriod: [{ start: now - (serial % 600), end: now + 3600 }],
      headerText: textOf(`Notice ${serial}: allow ${5 + (serial % 20)} more minutes`),
      descriptionText: textOf(
        `Works order ${serial} affects your journey. Follow the signs, and ask our staff if you need help.`,
      ),
    };
    return { id: `notice-${serial}`, alert };
  }
}
