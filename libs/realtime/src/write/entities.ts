import type { EpochSeconds } from '#time';

// The part of GTFS-Realtime that Stopgap writes. Enumerations are names here, and become numbers on encoding.

export interface TripDescriptor {
  readonly tripId: string;
  readonly routeId: string;
  readonly directionId?: 0 | 1;
  readonly startDate: string;
  readonly startTime?: string;
  readonly scheduleRelationship?: 'SCHEDULED' | 'CANCELED' | 'NEW' | 'ADDED';
}

export interface StopTimeEvent {
  readonly time: EpochSeconds;
  readonly scheduledTime?: EpochSeconds;
}

export interface StopTimeUpdate {
  readonly stopSequence: number;
  readonly stopId: string;
  readonly arrival?: StopTimeEvent;
  readonly departure?: StopTimeEvent;
  readonly scheduleRelationship: 'SCHEDULED' | 'SKIPPED';
  readonly stopTimeProperties?: { readonly pickupType?: 'NONE'; readonly dropOffType?: 'NONE' };
}

export interface TripUpdate {
  readonly trip: TripDescriptor;
  readonly stopTimeUpdate: readonly StopTimeUpdate[];
  readonly tripProperties?: { readonly tripHeadsign?: string; readonly shapeId?: string };
}

export interface TranslatedString {
  readonly translation: readonly { readonly text: string; readonly language: string }[];
}

export interface RiderAlert {
  readonly activePeriod: readonly { readonly start?: EpochSeconds; readonly end?: EpochSeconds }[];
  readonly informedEntity: readonly { readonly routeId: string; readonly stopId?: string; readonly directionId?: 0 | 1 }[];
  readonly effect: 'NO_SERVICE' | 'REDUCED_SERVICE' | 'ADDITIONAL_SERVICE' | 'MODIFIED_SERVICE';
  readonly severityLevel: 'INFO' | 'WARNING' | 'SEVERE';
  readonly headerText: TranslatedString;
  readonly descriptionText: TranslatedString;
}

export interface FeedEntity {
  readonly id: string;
  readonly tripUpdate?: TripUpdate;
  readonly shape?: { readonly shapeId: string; readonly encodedPolyline: string };
  readonly alert?: RiderAlert;
}
