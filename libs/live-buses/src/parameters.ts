import { HOUR, MINUTE } from '#time';

/** Times are seconds, and distances metres. */
export const REPORTS = {
  /** An older position says nothing of where the bus is. */
  positionLife: 3 * MINUTE,
  predictionLife: 5 * MINUTE,
  /** A vehicle that reports no trip is taken to be on the block of its last one for this long. */
  layover: 30 * MINUTE,
  /** How far from now a trip may run for a report to be about it. */
  lookBack: 2 * HOUR,
  lookAhead: 6 * HOUR,
  /** Once no vehicle of a source has moved for this long, new timestamps are not believed. */
  frozenAfter: 20,
  /** With fewer buses due on the road, a feed in which nothing moves is not frozen. */
  fewestMoving: 3,
  /** Bounds the memory that a feed with ever new vehicle ids can take. */
  mostVehicles: 50_000,
};

export const LOCATING = {
  /** A bus is between two stops if the way through its position is at most this many times the straight line, and the slack. */
  detour: 1.5,
  slack: 300,
  /** Where a route passes a place twice, the expected time decides: a second of difference counts as this many metres. */
  metresPerSecond: 0.25,
  atStop: 150,
  /** A shorter move may be the receiver's noise. */
  move: 50,
  /** A bus that seems earlier than this is on its way to the trip, and not on it. */
  earliest: -3 * MINUTE,
};

export const MISSING = {
  /** Beyond the delay of most buses; and the margin beyond that of the line's latest. */
  overdue: 10 * MINUTE,
  margin: 5 * MINUTE,
  /** The shares of other trips that must be reported: of the operator's now, and of the line's lately. */
  operatorShare: 0.75,
  lineShare: 2 / 3,
};

export const ASTRAY = {
  /** A bus is astray that has come no nearer for this long, over this many reports, and will be at least this late. */
  evidence: 6 * MINUTE,
  fewestReports: 3,
  nearer: 200,
  delay: 10 * MINUTE,
  /** With this delay it will not make the trip, wherever it is heading. */
  hopelessDelay: 30 * MINUTE,
  /** 30 km/h in a straight line, which few buses beat: a rider must not miss a bus that comes sooner than was said. */
  secondsPerMetre: 0.12,
};
