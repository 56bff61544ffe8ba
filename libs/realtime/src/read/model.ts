import type { Point } from '#geo';
import type { EpochSeconds, Seconds } from '#time';

export interface AlertPeriod {
  readonly start?: EpochSeconds;
  readonly end?: EpochSeconds;
  /** ISO 8601 with no offset, in place of a bound. */
  readonly localStart?: string;
  readonly localEnd?: string;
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

/** A headline and a description in one language, without markup. */
export interface Translation {
  readonly language?: string;
  readonly headline?: string;
  readonly description?: string;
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
  readonly hasImpactPeriods?: boolean;
  /** `communication_period`, where the alert has no other. */
  readonly shownPeriods?: readonly AlertPeriod[];
  /** What is wrong with a period. */
  readonly timeFault?: string;
  readonly selectors: readonly Selector[];
  readonly texts: readonly Translation[];
  /** In English, or else in the first language. */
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
  readonly headline?: string;
}

/** A `stop_time_update`. `time` and `delay` are those of the departure, or else of the arrival. */
export interface CallUpdate {
  readonly stopId?: string;
  readonly sequence?: number;
  readonly relationship: string;
  readonly time?: EpochSeconds;
  readonly delay?: number;
}

/** What a trip update and a vehicle position both say: which trip, which vehicle, and when. */
export interface TripReport extends TripSelector {
  /** The entity's. */
  readonly id: string;
  readonly routeId?: string;
  readonly directionId?: number;
  /** The name of the trip's `schedule_relationship` in the specification. */
  readonly relationship: string;
  readonly vehicleId?: string;
  readonly vehicleLabel?: string;
  readonly timestamp?: EpochSeconds;
}

/** An agency's vehicle position, the same whichever way it was encoded. */
export interface VehicleReport extends TripReport {
  /** Absent where the vehicle has no fix. */
  readonly point?: Point;
  /** The stop that it is at, or comes to next. */
  readonly stop: Pick<CallUpdate, 'stopId' | 'sequence'>;
  readonly isFull: boolean;
}

/** An agency's trip update, the same whichever way it was encoded. */
export interface AgencyUpdate extends TripReport {
  readonly delay?: Seconds;
  readonly calls: readonly CallUpdate[];
  /** Stopgap wrote it, and the producer has passed it on. */
  readonly own?: boolean;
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
  /** Where it has any. They are read only when asked for, and one with a field of the wrong kind is left out. */
  readonly readTripUpdates?: () => readonly AgencyUpdate[];
  readonly readVehicles?: () => readonly VehicleReport[];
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
