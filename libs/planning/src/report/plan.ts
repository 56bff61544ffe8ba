import { workloadDuring } from '#dispatch';
import type { Plan, TileReport } from '#events';
import type { Tile } from '#places';
import type { Levels } from '#redesign';
import { digest } from '#values';
import { basisOf } from '../dispatch-terms.js';
import type { Response } from '../respond.js';
import type { Situation } from '../situation.js';
import { storeDesign } from '../stored-design.js';
import { Explanation } from './measures.js';
import { stationReports } from './stations.js';
import { summaryOf } from './summary.js';
import { warningsOf } from './warnings.js';
import { rounded } from './wording.js';

/** What a plan says of itself, whatever it does. */
export type Heading = Pick<
  Plan,
  'network' | 'timeZone' | 'method' | 'madeAt' | 'outageIds' | 'window' | 'extraBusesAllowed' | 'opportunityName' | 'tileMetres'
>;

export function identified(plan: Omit<Plan, 'id' | 'version'>): Plan {
  const { added, cancelled, retimed } = plan.buses;
  const content = [plan.network, plan.outageIds, plan.window, plan.stage, added.map(({ id }) => id), cancelled, retimed];
  return { version: 1, id: `plan-${digest(content, 12)}`, ...plan };
}

export function tileReports(tiles: readonly Tile[], { normal, disrupted, planned }: Levels): TileReport[] {
  return tiles.map(({ lat, lon, opportunities, residents }, i) => ({
    lat: rounded(lat, 6),
    lon: rounded(lon, 6),
    opportunities,
    residents,
    normal: rounded(normal[i], 3),
    disrupted: rounded(disrupted[i], 3),
    planned: rounded(planned[i], 3),
  }));
}

export function planOf(
  heading: Heading,
  stage: Plan['stage'],
  situation: Situation,
  response: Response,
  sparesFrom: number,
): Plan {
  const { verdict, baselines, problem } = response;
  const { peak, network, phase, settings, driving } = situation;
  const explanation = new Explanation(problem, verdict, peak.window);
  const { measures, lines } = explanation.explain();
  const facts = {
    ...heading,
    outcome: verdict.outcome,
    baselines,
    measures,
    lines,
    tiles: tileReports(peak.area.whole.tiles, verdict.levels),
  };
  const busRuns = peak.runs.filter(({ pattern }) => network.timetable.routes[pattern.route].mode === 'bus');
  return identified({
    stage,
    summary: summaryOf(facts, phase.outages),
    measured: peak.window,
    stations: stationReports(situation, verdict.design, measures),
    warnings: warningsOf(situation, explanation.offRoads, response.isEstimate),
    scheduledKmPerHour: workloadDuring(driving, busRuns, peak.window).kmPerHour,
    ...facts,
    design: {
      basis: basisOf(settings, phase),
      spans: [...phase.spans],
      sparesFrom,
      ...storeDesign(network.timetable, verdict.design),
    },
    buses: verdict.buses,
  });
}
