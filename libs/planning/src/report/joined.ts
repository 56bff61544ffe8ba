import { groupsOf } from '#collections';
import type { LineReport, Plan, StationReport } from '#events';
import { formatLocal, type TimeWindow } from '#time';
import { storeInTurn } from '../stored-design.js';
import { identified } from './plan.js';

/** The plan for one phase. Its buses include those of the phases before it. */
export interface PhasePlan {
  readonly plan: Plan;
  readonly during: TimeWindow;
}

function timeOf({ plan, during }: PhasePlan): string {
  const [from, until] = [during.from, during.until].map((time) => formatLocal(time, plan.timeZone, 'ccc HH:mm'));
  return `${from} until ${until}`;
}

/** Has each sentence of a phase say when it holds. */
function dated(phase: PhasePlan): Plan {
  const { plan } = phase;
  const then = (sentence: string): string => `From ${timeOf(phase)}: ${sentence}`;
  const unmetLimits = plan.outcome.unmetLimits.map((unmet) => ({ ...unmet, message: then(unmet.message) }));
  return {
    ...plan,
    summary: [then(plan.summary[0]), ...unmetLimits.map(({ message }) => message)],
    outcome: { ...plan.outcome, unmetLimits },
    measures: plan.measures.map((measure) => ({ ...measure, description: then(measure.description) })),
    lines: plan.lines.map((line) => ({ ...line, description: then(line.description) })),
  };
}

/** Riders must hear of a line that runs less often, in whichever phase it does. */
function oneLine(reports: readonly LineReport[]): LineReport {
  return reports.find((line) => line.headwayAfterMinutes > line.headwayBeforeMinutes) ?? reports[0];
}

function oneStation(reports: readonly StationReport[]): StationReport {
  return { ...reports[0], outageIds: [...new Set(reports.flatMap(({ outageIds }) => outageIds))] };
}

/** One plan from those of its phases, which are in order of time. The figures are those of the phase at `main`. */
export function joined(phases: readonly PhasePlan[], main: number): Plan {
  if (phases.length === 1) return phases[0].plan;
  const { version: _version, id: _id, ...lead } = phases[main].plan;
  const others = phases.filter((_, i) => i !== main).map(dated);
  const all = [lead, ...others];
  const [measures, lines, stations] = [
    all.flatMap((p) => p.measures),
    all.flatMap((p) => p.lines),
    all.flatMap((p) => p.stations),
  ];
  return identified({
    ...lead,
    summary: [...lead.summary, `These figures are for ${timeOf(phases[main])}.`, ...others.flatMap(({ summary }) => summary)],
    outcome: {
      ...lead.outcome,
      extraBuses: Math.max(...all.map(({ outcome }) => outcome.extraBuses)),
      busesTold: phases[phases.length - 1].plan.buses.blocks.length,
      unmetLimits: all.flatMap(({ outcome }) => outcome.unmetLimits),
    },
    measures: groupsOf(measures, ({ id }) => id).map(([measure]) => measure),
    lines: groupsOf(lines, ({ route }) => `${route.feed}\n${route.routeId}`).map(oneLine),
    stations: groupsOf(stations, ({ station }) => `${station.feed}\n${station.id}`).map(oneStation),
    warnings: [...new Set(all.flatMap(({ warnings }) => warnings))],
    design: storeInTurn(phases.map(({ plan }) => plan.design)),
    buses: phases[phases.length - 1].plan.buses,
  });
}
