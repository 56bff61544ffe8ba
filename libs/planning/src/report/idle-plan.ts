import { designSchema, type BusChanges, type Outcome, type Plan } from '#events';
import { identified, type Heading } from './plan.js';

const UNCHANGED: Outcome = {
  restored: 0,
  restoredHardestHit: 0,
  shareOfNormal: 1,
  worstTileChange: 0,
  extraBuses: 0,
  extraBusesInService: 0,
  extraKmPerHour: 0,
  linesTouched: 0,
  unmetLimits: [],
};

/** A plan that starts nothing. `buses` holds what is left of the plan before it. */
export function idlePlan(
  heading: Heading,
  stage: Plan['stage'],
  reason: string,
  buses: BusChanges,
  warnings: string[] = [],
): Plan {
  const finishing = buses.blocks.length > 0 ? ['Trips under way finish, and their buses then return to the timetable.'] : [];
  return identified({
    ...heading,
    stage,
    measured: heading.window,
    summary: [reason, ...finishing],
    outcome: UNCHANGED,
    baselines: { nothing: UNCHANGED },
    measures: [],
    lines: [],
    stations: [],
    warnings,
    scheduledKmPerHour: 0,
    tiles: [],
    design: designSchema.parse({}),
    buses,
  });
}
