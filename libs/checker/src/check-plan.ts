import type { UnmetLimit } from '#events';
import { fewBusesAreTold, sparesAreWithinBudget } from './fleet.js';
import { fewLinesAreTouched, noKilometresAreAdded, protectedLinesStand, stopsKeepTheirDepartures } from './lines.js';
import { everyBusCanRunItsDay, everyTripHasOneBus } from './orders.js';
import { noTileIsMuchWorseOff, ridersFindRoom } from './results.js';
import { stationsAreServed } from './stations.js';
import type { Check, Results, Submission } from './submission.js';
import { tripsCanBeDriven } from './trips.js';

const CHECKS: readonly Check[] = [
  tripsCanBeDriven,
  everyTripHasOneBus,
  everyBusCanRunItsDay,
  protectedLinesStand,
  sparesAreWithinBudget,
  fewBusesAreTold,
  stationsAreServed,
  stopsKeepTheirDepartures,
  fewLinesAreTouched,
  noKilometresAreAdded,
];

/** The limits that can be judged with no orders to read. */
export function checkResults(results: Results): UnmetLimit[] {
  return [...ridersFindRoom(results), ...noTileIsMuchWorseOff(results)];
}

/** Every limit that a plan misses, with its shortfall. */
export function checkPlan(submission: Submission): UnmetLimit[] {
  return [...CHECKS.flatMap((check) => check(submission)), ...checkResults(submission)];
}
