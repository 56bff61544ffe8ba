import type { Method, NamedPlace, Outcome, TileReport } from '#events';
import type { Point } from '#geo';
import type { Network } from '#inputs';
import type { TimeWindow } from '#time';

export interface StudyRequest {
  readonly network: Network;
  /** What the report calls the network. */
  readonly name: string;
  readonly onProgress?: (step: string) => void;
}

/** The stops of one route in order, for the map. */
export interface Course {
  readonly kind: 'bus' | 'rail';
  readonly points: readonly Point[];
}

/** The part of study.json that both kinds of study share. Accessibility is in opportunities per hour of travel. */
interface StudyBasis {
  readonly version: 1;
  readonly name: string;
  readonly timeZone: string;
  /** The time that the figures describe: the peak of the window. */
  readonly measured: TimeWindow;
  readonly opportunityName: string;
  readonly hasResidents: boolean;
  readonly warnings: readonly string[];
  readonly tileMetres: number;
  readonly courses: readonly Course[];
}

/** What the tiles lack against a normal day. */
export interface Loss {
  /** Total accessibility over a normal day's. */
  readonly shareOfNormal: number;
  /** The same with each tile weighed by its residents; absent where they are not known. */
  readonly residentsShareOfNormal?: number;
  /** The tiles that lack a tenth or more of their normal accessibility, and the people who live in them. */
  readonly tilesHit: number;
  readonly residentsHit: number;
  /** The lowest tile's change against a normal day. */
  readonly worstChange: number;
}

/** One method's answer with one number of extra buses. */
export interface Trial {
  readonly method: Method;
  readonly extraBuses: number;
  /** Wall-clock time to a finished plan, on a loaded network. */
  readonly seconds: number;
  readonly outcome: Outcome;
  readonly loss: Loss;
  /** Of all the buses in the study area. */
  readonly kmPerHour: number;
  readonly measures: readonly { readonly description: string; readonly paths: readonly string[] }[];
  /** The accessibility of each of the study's tiles. */
  readonly planned: readonly number[];
}

export interface Finding {
  readonly holds: boolean;
  readonly evidence: string;
}

/** Something that the paper says of its method, tried on that method and on the search. */
export interface Claim {
  readonly id: string;
  readonly statement: string;
  readonly paper: Finding;
  readonly search: Finding;
}

export interface Comparison extends StudyBasis {
  readonly kind: 'comparison';
  readonly closures: readonly string[];
  readonly closedStations: readonly NamedPlace[];
  /** The trial that the report leads with. */
  readonly featured: { readonly method: Method; readonly extraBuses: number };
  readonly scheduledKmPerHour: number;
  /** With nothing done. */
  readonly loss: Loss;
  readonly claims: readonly Claim[];
  readonly trials: readonly Trial[];
  readonly tiles: readonly Omit<TileReport, 'planned'>[];
}

export interface LineLoss extends Loss {
  readonly feed: string;
  readonly routeId: string;
  readonly name: string;
  readonly longName: string;
  /** Those within the study area. */
  readonly stations: readonly Point[];
  /** The accessibility of each of the study's tiles with the line closed. */
  readonly disrupted: readonly number[];
}

export interface Ranking extends StudyBasis {
  readonly kind: 'ranking';
  /** The costliest loss first. */
  readonly lines: readonly LineLoss[];
  /** Rail lines with no train in the study area in the measured time. */
  readonly idleLines: readonly string[];
  readonly tiles: readonly Omit<TileReport, 'disrupted' | 'planned'>[];
}
