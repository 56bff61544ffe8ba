export interface BusLine {
  /** N_l, a whole number. */
  readonly buses: number;
  /** Eq. 21, in opportunities per hour. */
  readonly accessibility: number;
}

export interface Cluster {
  /** Eq. 23, in opportunities per hour. */
  readonly accessibility: number;
  /** q_k. */
  readonly ridersPerHour: number;
}

/** One terminal of a line, extended through one cluster. `line` and `cluster` are positions in the problem's lists. */
export interface Candidate {
  readonly line: number;
  readonly end: 0 | 1;
  readonly cluster: number;
  /** The open path's length, d in Eq. 26. */
  readonly kilometres: number;
  /** A round trip over the line and its extension. */
  readonly cycleSeconds: number;
}

export interface AllocationProblem<C extends Candidate = Candidate> {
  readonly lines: readonly BusLine[];
  readonly clusters: readonly Cluster[];
  readonly candidates: readonly C[];
  /** N_max in Eq. 19. */
  readonly extraBuses: number;
  /** Riders a bus. */
  readonly capacity: number;
  /** The weight of Eq. 26 against Eq. 25. */
  readonly distanceWeight: number;
}

export interface Allocation<C extends Candidate = Candidate> {
  /** x_l for each line: the buses that turn at the usual terminals. It may be none, since extended buses call everywhere. */
  readonly regularBuses: number[];
  /** In the order of their clusters. */
  readonly extensions: { readonly candidate: C; readonly buses: number }[];
  /** The clusters for which Eq. 29 cannot hold. */
  readonly unserved: number[];
  /** The served clusters for which Eq. 28 cannot hold, with the riders an hour that find no room. */
  readonly shortfalls: { readonly cluster: number; readonly ridersPerHour: number }[];
  /** Eq. 27. */
  readonly objective: number;
}

/** A candidate with the numbers that the program needs. */
export interface Option<C extends Candidate = Candidate> {
  readonly candidate: C;
  readonly line: BusLine;
  /** What Eq. 27 gains when a bus moves from the line to the extension. */
  readonly gainPerBus: number;
  /** Riders an hour: the cluster's, and those that one bus can carry. */
  readonly demand: number;
  readonly ridersPerBus: number;
  /** The fewest buses that meet Eq. 28 and Eq. 30. */
  readonly busesNeeded: number;
}

/** Riders an hour below which a shortfall is rounding error. */
export const RIDER_TOLERANCE = 1e-6;

export function optionOf<C extends Candidate>(candidate: C, problem: AllocationProblem<C>): Option<C> {
  const { accessibility, ridersPerHour: demand } = problem.clusters[candidate.cluster];
  const ridersPerBus = (problem.capacity * 3600) / candidate.cycleSeconds;
  return {
    candidate,
    line: problem.lines[candidate.line],
    gainPerBus: accessibility - problem.distanceWeight * candidate.kilometres,
    demand,
    ridersPerBus,
    busesNeeded: Math.max(1, Math.ceil((demand - RIDER_TOLERANCE) / ridersPerBus)),
  };
}

export function ridersLeftBehind(option: Option, buses: number): number {
  return buses >= option.busesNeeded ? 0 : option.demand - buses * option.ridersPerBus;
}
