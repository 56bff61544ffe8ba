import type { NewTrip } from '#events';
import { endOf, type Pattern, type Route, type RouteIndex, type Run, type ScheduledRun, type StopIndex } from '#schedule';
import type { EpochSeconds, Seconds, ServiceDate } from '#time';

/** A block of one service day, or a spare bus. It keeps its name from plan to plan. */
export interface Vehicle {
  readonly name: string;
  readonly kind: 'block' | 'inferred' | 'spare';
  /** These three are empty for a spare. */
  readonly feed: string;
  readonly serviceDate: ServiceDate;
  readonly operator: string;
  /** Its day on the timetable, in order. */
  readonly trips: readonly ScheduledRun[];
}

/** A trip that a bus runs under a plan, changed or not. */
export interface BusTrip extends Run {
  /** The scheduled trip whose calls it makes. */
  readonly scheduled?: ScheduledRun;
  readonly measureIds: readonly string[];
  /** Set where an earlier plan has published it. */
  readonly published?: NewTrip;
}

/** A vehicle's day under a plan. */
export interface BusDay {
  readonly vehicle: Vehicle;
  readonly trips: readonly BusTrip[];
  /** Its scheduled trips that no bus runs. */
  readonly missed: readonly ScheduledRun[];
}

/** Where and when a bus can start on new work. A spare that is still to be called out can start anywhere. */
export interface Position {
  readonly stop?: StopIndex;
  readonly time: EpochSeconds;
}

/** What is left of a time in which a driver is with the bus. */
export interface Spell {
  readonly vehicle: Vehicle;
  /** Undefined for a spare that no operator has yet. */
  readonly operator?: string;
  readonly position: Position;
  /** The scheduled trips that the bus can still make, and that a plan may still change. */
  readonly trips: readonly ScheduledRun[];
  /** New work ends by this time. */
  readonly dutyUntil: EpochSeconds;
  /** How late the bus will end those of its trips that it is behind with. */
  readonly delays?: ReadonlyMap<ScheduledRun, Seconds>;
}

/** A vehicle as a new plan finds it: its `trips` and `missed` are past changing. */
export interface Bus extends BusDay {
  readonly spells: readonly Spell[];
  /** False for a bus that may get no order. */
  readonly isOffered: boolean;
}

/** A bus can leave its block before `spell.trips[first]` and be back for `spell.trips[next]`, missing the trips between. */
export interface Offer {
  readonly spell: Spell;
  readonly first: number;
  readonly next: number;
}

/**
 * The stops of a measure, there and back. An extension starts where its line ends, and its way back ends where the line starts.
 * GTFS-Realtime cannot add a route, so a shuttle carries the id of an existing one.
 */
export interface Course {
  readonly kind: 'extension' | 'shuttle';
  readonly route: RouteIndex;
  readonly ways: readonly [out: Pattern, back: Pattern];
  /** For the paper's extensions, whose buses run the whole line as well: the calls of each way that are the line's own. */
  readonly trunkCalls?: readonly [out: number, back: number];
}

/** A trip along one way of a course, from the call at which its bus joins. */
export interface AddedTrip extends Run {
  readonly way: 0 | 1;
  readonly firstCall: number;
  /** Riders stay on board from the scheduled trip before the offer, or on to the one after it. */
  readonly runsThrough: boolean;
}

/** An offer, and the trips that the bus makes in it. */
export interface Order {
  readonly offer: Offer;
  readonly trips: readonly AddedTrip[];
  /** The driver has this very order from an earlier plan. */
  readonly isStanding?: true;
}

/** An extension or a shuttle, with its buses. */
export interface Measure {
  readonly course: Course;
  readonly orders: readonly Order[];
}

export const firstStop = ({ pattern }: Run): StopIndex => pattern.stops[0];
export const lastStop = ({ pattern }: Run): StopIndex => pattern.stops[pattern.stops.length - 1];
export const durationOf = ({ timing }: Pick<Run, 'timing'>): number => timing.arrivals[timing.arrivals.length - 1];
export const operatorOf = (route: Route): string => `${route.feed}:${route.agencyId}`;
export const missedIn = ({ spell, first, next }: Offer): ScheduledRun[] => spell.trips.slice(first, next);

/** When the bus will really be at the end of one of the spell's trips. */
export const arrivalOf = ({ delays }: Spell, run: ScheduledRun): EpochSeconds => endOf(run) + (delays?.get(run) ?? 0);

export function asScheduled(run: ScheduledRun): BusTrip {
  return { pattern: run.pattern, timing: run.timing, start: run.start, scheduled: run, measureIds: [] };
}

export function kindOf({ scheduled, pattern, start }: BusTrip): 'scheduled' | 'retimed' | 'new' {
  if (scheduled?.pattern !== pattern) return 'new';
  return start === scheduled.start ? 'scheduled' : 'retimed';
}
