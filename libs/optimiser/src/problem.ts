import type { Engine, Loading, Party } from '#accessibility';
import type { Bus, Scheduler } from '#blocking';
import { metresBetween, type Point } from '#geo';
import type { Tile } from '#places';
import type { Run, StopIndex } from '#schedule';
import type { PlanningSettings } from '#settings';
import type { EpochSeconds, TimeWindow } from '#time';

/** A rail station that has lost service, or an open one at the edge of a gap. */
export interface GapStation extends Point {
  readonly name: string;
  /** The station and its platforms. */
  readonly stops: readonly StopIndex[];
  readonly closed: boolean;
  /** The paper's demand. */
  readonly ridersPerHour: number;
}

/** Whether a bus that calls at a place, by one of these stops, serves the station. */
export function serves(station: GapStation, place: Point, stops: readonly StopIndex[], { stationWalkMetres }: Limits): boolean {
  return stops.some((stop) => station.stops.includes(stop)) || metresBetween(place, station) <= stationWalkMetres;
}

/** The riders of the outage, and their journeys with no plan. */
export interface Riders {
  readonly parties: readonly Party[];
  readonly normalSeconds: ArrayLike<number>;
  /** On the problem's `disruptedRuns`. It may still be under way, so read it as late as can be. */
  readonly loading: Loading;
}

/** The limits that a search keeps. `busesTold` is Infinity for an outage that was announced a day ahead. */
export type Limits = PlanningSettings['limits'];

/** All that a method needs to know of one phase of the outages. */
export interface Problem {
  readonly settings: PlanningSettings;
  /** It holds the running times, and the spans in which trips may be added. */
  readonly scheduler: Scheduler;
  readonly buses: readonly Bus[];
  /** When a spare bus that is called out now can start. */
  readonly sparesFrom: EpochSeconds;
  readonly limits: Limits;
  /** The closed stations of the study area. */
  readonly stations: readonly GapStation[];
  /** Stations in the order in which the missing trains called at them, the busiest way first. */
  readonly corridors: readonly (readonly GapStation[])[];
  readonly tiles: readonly Tile[];
  readonly engine: Engine;
  readonly inArea: (point: Point) => boolean;
  /** The time that the plan's figures describe. A tile's loss is limited in each hour counted from its start. */
  readonly measured: TimeWindow;
  /** Every run around the spans. Those of buses are the very objects that their vehicles hold. */
  readonly normalRuns: readonly Run[];
  readonly disruptedRuns: readonly Run[];
  readonly riders: Riders;
}
