import type { UnmetLimit } from '#events';
import { blocksCanBeRun, fleetIsWithinBudget } from './fleet.js';
import { fewLinesAreTouched, noKilometresAreAdded, noTileIsMuchWorseOff, stopsKeepTheirDepartures } from './harm.js';
import { paperRulesHold, pathsAreSound } from './routes.js';
import { stationsAreServed } from './stations.js';
import type { Check, Submission } from './submission.js';

const CHECKS: readonly Check[] = [
  pathsAreSound,
  paperRulesHold,
  blocksCanBeRun,
  fleetIsWithinBudget,
  stationsAreServed,
  stopsKeepTheirDepartures,
  noTileIsMuchWorseOff,
  fewLinesAreTouched,
  noKilometresAreAdded,
];

/** Every limit that a plan misses, with its shortfall. */
export function checkPlan(submission: Submission): UnmetLimit[] {
  return CHECKS.flatMap((check) => check(submission));
}
