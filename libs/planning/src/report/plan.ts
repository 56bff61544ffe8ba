import { digest } from '#digest';
import type { Plan, TileReport } from '#events';
import type { Levels } from '#optimiser';
import type { Tile } from '#places';
import { basisOf } from '../handover.js';
import type { Response } from '../respond.js';
import type { Situation } from '../situation.js';
import { storeDesign } from '../stored-design.js';
import { crowdingOf, whatIfsOf } from './crowding.js';
import { linesOf } from './lines.js';
import { measuresOf } from './measures.js';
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
  const { added, cancelled, retimed, blocks } = plan.buses;
  const orders = blocks.map(({ id, duties }) => [id, duties.map(({ tripId }) => tripId)]);
  const content = [plan.network, plan.outageIds, plan.window, plan.stage, added.map(({ id }) => id), cancelled, retimed, orders];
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

export function planOf(heading: Heading, stage: Plan['stage'], situation: Situation, response: Response): Plan {
  const { verdict, baselines, dropped } = response;
  const { area, measured, phase, settings, terms } = situation;
  const { timetable } = situation.network;
  const measures = measuresOf(situation, response);
  const facts = {
    ...heading,
    outcome: verdict.outcome,
    baselines,
    crowding: crowdingOf(situation, response),
    whatIfs: whatIfsOf(response),
    measures: measures.map(({ report }) => report),
    lines: linesOf(situation, response),
    tiles: tileReports(area.tiles, verdict.levels),
  };
  const offRoads = measures
    .filter(({ isOnRoads }) => !isOnRoads)
    .map(({ report: { stops } }) => `${stops[0].name} to ${stops[stops.length - 1].name}`);
  return identified({
    stage,
    summary: summaryOf(facts, phase.outages, response.isWorthAnswering),
    measured,
    stations: stationReports(situation, measures),
    warnings: warningsOf(situation, response, offRoads),
    scheduledKmPerHour: situation.usualWorkload.kmPerHour,
    ...facts,
    operators: [...response.operators],
    design: {
      basis: basisOf(settings, phase),
      spans: [...phase.spans],
      sparesFrom: terms.sparesFrom,
      edits: terms.edits,
      frequencies: [],
      ...storeDesign(timetable, measures),
      ...(dropped.length > 0 && {
        dropped: storeDesign(
          timetable,
          dropped.map((course) => ({ course })),
        ),
      }),
    },
    buses: verdict.buses,
  });
}
