import type { EpochSeconds } from '#time';

export interface AlertPeriod {
  readonly start?: EpochSeconds;
  readonly end?: EpochSeconds;
}

export interface TripSelector {
  readonly tripId?: string;
  readonly startDate?: string;
  readonly startTime?: string;
}

/** An `informed_entity`. The route and direction of its trip stand in where it has none of its own. */
export interface Selector {
  readonly agencyId?: string;
  readonly routeId?: string;
  readonly routeType?: number;
  readonly directionId?: number;
  readonly stopId?: string;
  readonly trip?: TripSelector;
  /** The MBTA's list of what riders cannot do there: BOARD, EXIT, RIDE, USING_ESCALATOR and so on. */
  readonly activities?: readonly string[];
  /** Fields outside the specification, such as `facility_id`. Each may narrow the selector in a way that we cannot tell. */
  readonly otherFields?: readonly string[];
}

/** An alert, the same whichever way it was encoded. */
export interface Alert {
  readonly id: string;
  /** The name in the specification; UNKNOWN_EFFECT where none is given. */
  readonly effect: string;
  readonly effectDetail?: string;
  /** From New York's Mercury extension. */
  readonly alertType?: string;
  /** `impact_period` where there is one, else `active_period`. */
  readonly periods: readonly AlertPeriod[];
  readonly selectors: readonly Selector[];
  readonly headline?: string;
  readonly description?: string;
  /** The producer keeps it in the feed but marks it as over. */
  readonly closed: boolean;
  /** Stopgap wrote it, and the producer has passed it on. */
  readonly own?: boolean;
}

export interface UnreadableAlert {
  readonly id: string;
  readonly problem: string;
}

export interface AlertFeed {
  /** A complete feed lists every alert of its source. A differential feed or a single entity leaves the others as they were. */
  readonly complete: boolean;
  readonly timestamp?: EpochSeconds;
  readonly alerts: readonly Alert[];
  readonly deletedIds: readonly string[];
  readonly unreadable: readonly UnreadableAlert[];
  /** How many entities are trip updates, vehicle positions and the like. */
  readonly otherEntities: number;
}

export type UnreadableReason = 'too-large' | 'empty' | 'html' | 'bad-gzip' | 'bad-json' | 'bad-protobuf' | 'not-a-feed';

/** A message that is no alerts feed at all. */
export class UnreadableFeed extends Error {
  override readonly name = 'UnreadableFeed';

  constructor(
    readonly reason: UnreadableReason,
    message: string,
  ) {
    super(message);
  }
}
