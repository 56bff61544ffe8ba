import type { Scenario, TileValues } from '#accessibility';
import type { Driving } from '#dispatch';
import type { Point } from '#geo';
import type { Tile } from '#places';
import type { StopIndex } from '#schedule';
import type { PlanningSettings } from '#settings';
import type { BusNetwork } from './bus-network.js';

/** A rail station that has lost service, or an open one at the edge of a gap. */
export interface Station extends Point {
  readonly name: string;
  /** The station and its platforms. */
  readonly stops: readonly StopIndex[];
  readonly closed: boolean;
  readonly ridersPerHour: number;
}

/** Stations in the order in which the missing trains called at them. */
export interface Corridor {
  readonly stations: readonly Station[];
  /** How many missing trains took this way in the peak. */
  readonly trains: number;
}

/** Accessibility on the headway graph, over one set of tiles. */
export interface Ground {
  readonly tiles: readonly Tile[];
  /** How many of the study area's tiles each stands for. */
  readonly sizes: ArrayLike<number>;
  readonly stopCount: number;
  readonly normal: TileValues;
  readonly disrupted: Scenario;
}

/** All that a method needs to know, for the peak that it designs for. */
export interface Problem {
  readonly settings: PlanningSettings;
  readonly driving: Driving;
  readonly buses: BusNetwork;
  /** The closed stations of the study area. */
  readonly stations: readonly Station[];
  /** Busiest first. */
  readonly corridors: readonly Corridor[];
  /** Stations of rail lines that still run. */
  readonly openRail: readonly Point[];
  readonly ground: Ground;
}
