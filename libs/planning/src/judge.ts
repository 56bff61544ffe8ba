import { busChangesOf, changesNothing, dispatch, workloadDuring, overlap, touchedRoutes, windowOf } from '#dispatch';
import type { Design, DispatchTerms, Roster } from '#dispatch';
import type { BusChanges, Outcome } from '#events';
import { checkPlan, DesignGraph, extraBusesOf, hardestHit, restoredShare, withShuttlesSigned, worstTileChange } from '#redesign';
import type { Levels, PaperSolution } from '#redesign';
import { runKey, type Run, type ScheduledRun } from '#schedule';
import type { Situation } from './situation.js';

/** A design with the trips that it comes to, and what they deliver. */
export interface Verdict {
  readonly design: Design;
  readonly roster: Roster;
  readonly buses: BusChanges;
  readonly levels: Levels;
  readonly outcome: Outcome;
}

export interface Trial {
  readonly design: Design;
  readonly terms: DispatchTerms;
  readonly paper?: PaperSolution;
  /** Estimates accessibility on the headway graph, which is quicker and less true than the timetable. */
  readonly quick?: boolean;
}

const total = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);

function runsUnder(situation: Situation, roster: Roster): Run[] {
  const routes = new Set(roster.scheduled.map(({ pattern }) => pattern.route));
  const rostered = new Set(roster.scheduled.map(runKey));
  const stands = (run: Run): boolean => !routes.has(run.pattern.route) || !rostered.has(runKey(run as ScheduledRun));
  return [
    ...situation.runs.filter(stands),
    ...roster.workings.filter((run) => overlap(windowOf(run), situation.peak.journeys) > 0),
  ];
}

function levelsOf(situation: Situation, { design, quick }: Trial, runs: readonly Run[], changed: boolean): Levels {
  const { peak } = situation;
  if (quick) {
    const problem = situation.problemOn(peak.area.whole);
    const { normal, disrupted } = problem.ground;
    const change = new DesignGraph(problem).change({ frequencies: new Map(), additions: [] }, design);
    return { normal, disrupted: disrupted.accessibility, planned: disrupted.evaluate(change) };
  }
  const disrupted = situation.disruptedOnTimetable;
  return { normal: peak.normalOnTimetable, disrupted, planned: changed ? peak.measure(runs) : disrupted };
}

/** A plan is worth what its timetable delivers: this dispatches a design, measures the trips and has them checked. */
export function judge(situation: Situation, trial: Trial): Verdict {
  const { driving, peak } = situation;
  const { terms, paper } = trial;
  const roster = dispatch(driving, withShuttlesSigned(situation, trial.design), terms);
  const buses = busChangesOf(driving, roster, terms);
  const { design } = trial;
  const runs = runsUnder(situation, roster);
  const levels = levelsOf(situation, trial, runs, !changesNothing(design) || buses.blocks.length > 0);
  const measured = peak.window;
  const [usual, planned] = [roster.scheduled, roster.workings].map((trips) => workloadDuring(driving, trips, measured));
  const outcome = {
    restored: restoredShare(levels),
    restoredHardestHit: restoredShare(levels, hardestHit(levels)),
    shareOfNormal: total(levels.planned) / total(levels.normal),
    worstTileChange: worstTileChange(levels),
    extraBuses: extraBusesOf({ buses, roster }),
    extraBusesInService: planned.buses - usual.buses,
    extraKmPerHour: planned.kmPerHour - usual.kmPerHour,
    linesTouched: touchedRoutes(design).size,
    unmetLimits: checkPlan({
      problem: situation,
      design,
      paper,
      roster,
      buses,
      spans: terms.spans,
      measured,
      runs,
      ...levels,
    }),
  };
  return { design, roster, buses, levels, outcome };
}
