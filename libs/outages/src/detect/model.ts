import type { Outage } from '#events';
import type { Route, Stop, Trip } from '#schedule';
import type { AlertProfile, AlertSignal } from '#settings';
import type { Link } from '../section.js';
import type { Station } from '../stations.js';
import type { Statement } from '../text/statements.js';
import type { Track } from '../track.js';

export const IGNORED_REASONS = {
  'not-an-outage': 'neither its effect nor its text marks a closure',
  resumed: 'its text says that trains run again',
  delays: 'its text speaks only of delays',
  'not-rail': 'it is about buses, ferries or a facility of a station',
  'few-trips': 'it is about a few trains only',
  'unknown-ids': 'the timetable has none of its routes, trips or stops',
  'no-selectors': 'it has no informed_entity',
  'nothing-closed': 'the line only touches the segment that it lists',
  'empty-period': 'its periods end before they start',
  closed: 'the producer has closed or deleted it',
  own: "it is one of Stopgap's own rider alerts, passed on",
  unreadable: 'one of its fields is of the wrong kind',
} as const;
export type IgnoredReason = keyof typeof IGNORED_REASONS;

export interface ListedTrip {
  readonly trip: Trip;
  readonly startDate?: string;
  readonly startTime?: string;
}

/** What one selector says of one rail route. */
export interface Claim {
  readonly route: Route;
  /** What the selector named to get to the route. */
  readonly via: 'route' | 'trip' | 'stop' | 'network';
  readonly stop?: Stop;
  readonly directionId?: number;
  /** Names the trip even where the timetable has none such. */
  readonly tripKey?: string;
  readonly trip?: ListedTrip;
  /** The producer says that riders can still either board or leave here. */
  readonly isEnd?: boolean;
  readonly doubt?: string;
}

/** Routes of one feed of which an alert says the same. */
export interface Subject {
  readonly routes: readonly Route[];
  readonly track: Track;
  /** How the stations came: not at all, each with its route, with no route, or in other selectors than the route. */
  readonly form: 'route' | 'route-and-stop' | 'stop' | 'separate';
  readonly listing: AlertProfile['listing'];
  /** The listed stations that are on the track, in its order. */
  readonly stations: readonly Station[];
  readonly markedEnds: readonly Station[];
  readonly stopsElsewhere: readonly Stop[];
  readonly directionId?: 0 | 1;
  readonly trips?: readonly ListedTrip[];
  /** Why the selectors cannot be trusted. */
  readonly doubt?: string;
}

/** All that a rule may look at. */
export interface Evidence extends Subject {
  readonly profile: AlertProfile;
  readonly means: AlertSignal['means'];
  /** The alert names only an agency or a mode. */
  readonly isNetwork: boolean;
  /** Some selector of the alert is narrower than a route. */
  readonly isNarrowed: boolean;
  /** Its text says that trains do not stop. */
  readonly passes?: boolean;
}

export interface Reading {
  readonly extent: Outage['extent'];
  readonly closed: readonly Station[];
  readonly cuts: readonly Link[];
  readonly reason: string;
}

/** Gives nothing where it does not apply, and an empty list where the alert closes nothing on these routes. */
export type ExtentRule = (evidence: Evidence) => Reading[] | undefined;

/** A reading, with the routes that it is of and how sure it is. */
export interface Finding extends Pick<Subject, 'routes' | 'track' | 'stations' | 'directionId' | 'trips'> {
  readonly reading: Reading;
  readonly witnesses: readonly NonNullable<Outage['witnesses']>[number][];
  /** Why it is only a proposal. */
  readonly doubt?: string;
  /** The clause of the text that it rests on. */
  readonly statement?: Statement;
  /** That clause leaves nothing to guess. */
  readonly isPlain?: boolean;
}
