import type { Method, Outage, Plan } from '#events';
import { InputError } from '#files';
import { testClaims } from './claims.js';
import { areaTest, coursesOf } from './courses.js';
import { extraBusesText } from './format.js';
import { lossOf, METHODS } from './loss.js';
import type { Comparison, StudyRequest, Trial } from './model.js';

/** The numbers of extra buses in the paper's figures. */
const FLEETS = [0, 5, 10, 20, 30];

export interface ComparisonRequest extends StudyRequest {
  readonly outages: readonly Outage[];
  readonly warnings: readonly string[];
  /** Its number of extra buses is tried beside the paper's. */
  readonly featured: Comparison['featured'];
  /** Plans the outages in the window. */
  readonly plan: (method: Method, extraBuses: number) => Promise<Plan>;
}

/** The paper's experiment: every method at every fleet, each judged by the timetable that it delivers. */
export async function compareMethods(request: ComparisonRequest): Promise<Comparison> {
  const { network, name, featured, outages } = request;
  const fleets = [...new Set([...FLEETS, featured.extraBuses])].sort((a, b) => a - b);
  const trials: Trial[] = [];
  const warnings = new Set(request.warnings);
  let plan!: Plan;
  for (const method of METHODS) {
    for (const extraBuses of fleets) {
      request.onProgress?.(
        `Plan ${trials.length + 1} of ${METHODS.length * fleets.length}: ${method}, ${extraBusesText(extraBuses)}`,
      );
      const startedAt = performance.now();
      plan = await request.plan(method, extraBuses);
      if (plan.tiles.length === 0) throw new InputError(`There is nothing to compare. ${plan.summary.join(' ')}`);
      trials.push(trialFrom(plan, extraBuses, Math.round(performance.now() - startedAt) / 1000));
      for (const warning of plan.warnings) warnings.add(warning);
    }
  }

  const { timeZone, measured, opportunityName, tileMetres, scheduledKmPerHour } = plan;
  const tiles = plan.tiles.map(({ lat, lon, opportunities, residents, normal, disrupted }) => {
    return { lat, lon, opportunities, residents, normal, disrupted };
  });
  return {
    version: 1,
    kind: 'comparison',
    name,
    closures: outages.map((outage) => outage.title),
    timeZone,
    measured,
    opportunityName,
    hasResidents: network.hasResidents,
    warnings: [...warnings],
    featured,
    scheduledKmPerHour,
    loss: lossOf(
      tiles,
      tiles.map((tile) => tile.disrupted),
    ),
    claims: testClaims({ tiles, trials }),
    trials,
    closedStations: plan.stations.map(({ station }) => station),
    tileMetres,
    tiles,
    courses: coursesOf(network.timetable, measured, areaTest(tiles, tileMetres)),
  };
}

function trialFrom(plan: Plan, extraBuses: number, seconds: number): Trial {
  const planned = plan.tiles.map((tile) => tile.planned);
  return {
    method: plan.method,
    extraBuses,
    seconds,
    outcome: plan.outcome,
    loss: lossOf(plan.tiles, planned),
    kmPerHour: plan.scheduledKmPerHour + plan.outcome.extraKmPerHour,
    measures: plan.measures.map(({ description, paths }) => ({ description, paths })),
    planned,
  };
}
