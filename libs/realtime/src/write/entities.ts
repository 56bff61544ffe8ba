import type { EpochSeconds } from '#time';

// The part of GTFS-Realtime that Stopgap writes. Enumerations are names here, and become numbers on encoding.

export interface TripDescriptor {
  readonly tripId: string;
  readonly routeId: string;
  readonly directionId?: 0 | 1;
  readonly startDate: string;
  readonly startTime?: string;
  readonly scheduleRelationship?: 'SCHEDULED' | 'CANCELED' | 'DELETED' | 'NEW' | 'ADDED' | 'REPLACEMENT';
}

export interface StopTimeEvent {
  readonly time: EpochSeconds;
  readonly scheduledTime?: EpochSeconds;
}

type CallType = 'NONE' | 'PHONE_AGENCY' | 'COORDINATE_WITH_DRIVER';

export interface StopTimeUpdate {
  readonly stopSequence: number;
  readonly stopId: string;
  readonly arrival?: StopTimeEvent;
  readonly departure?: StopTimeEvent;
  readonly scheduleRelationship: 'SCHEDULED' | 'SKIPPED';
  readonly stopTimeProperties?: {
    readonly pickupType?: CallType;
    readonly dropOffType?: CallType;
    readonly stopHeadsign?: string;
  };
}

export interface Vehicle {
  readonly id?: string;
  readonly label?: string;
  readonly licensePlate?: string;
  readonly wheelchairAccessible?: 'UNKNOWN' | 'WHEELCHAIR_ACCESSIBLE' | 'WHEELCHAIR_INACCESSIBLE';
}

export interface TripUpdate {
  readonly trip: TripDescriptor;
  readonly vehicle?: Vehicle;
  readonly timestamp?: EpochSeconds;
  readonly stopTimeUpdate: readonly StopTimeUpdate[];
  readonly tripProperties?: { readonly tripHeadsign?: string; readonly tripShortName?: string; readonly shapeId?: string };
}

/** Only a simulated fleet writes these. */
export interface VehiclePosition {
  readonly trip?: TripDescriptor;
  readonly vehicle: Vehicle;
  readonly position: { readonly latitude: number; readonly longitude: number };
  readonly timestamp: EpochSeconds;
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
  readonly vehicle?: VehiclePosition;
  readonly shape?: { readonly shapeId: string; readonly encodedPolyline: string };
  readonly alert?: RiderAlert;
}
