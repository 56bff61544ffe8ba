import type { Loading } from '#accessibility';
import { addedStopsOf, blocksOf, busChangesOf, kindOf, type BusDay } from '#blocking';
import { checkPlan, checkResults, type Results } from '#checker';
import { riderFigures, type RiderFigures } from '#demand';
import type { BusChanges, Outcome } from '#events';
import {
  objectiveOf,
  reachOf,
  type Evaluation,
  type Levels,
  type Loaded,
  type LowTile,
  type Model,
  type Search,
  type Solution,
} from '#optimiser';
import type { Run } from '#schedule';
import { HOUR } from '#time';
import { daysOf } from './days.js';
import { hardestHit, restoredShare, worstTileChange } from './reach-meter.js';
import type { Situation } from './situation.js';

/** What some runs deliver to places and riders. */
interface Delivery {
  readonly levels: Levels;
  /** For each period of the meter. None for an estimate. */
  readonly byPeriod: readonly Levels[];
  readonly riders: RiderFigures;
  /** The riders on the runs, where an estimate had to load them. */
  readonly loaded?: Loaded;
}

/** A solution with the trips and orders that it comes to, and what they deliver. */
export interface Verdict extends Delivery {
  readonly solution: Solution;
  readonly days: readonly BusDay[];
  readonly buses: BusChanges;
  readonly outcome: Outcome;
  /** The optimiser's objective, on these figures. */
  readonly score: number;
}

const total = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);

/** Never -0, which JSON would not give back. */
const whole = (value: number): number => Math.round(value) || 0;

function ridersOn(situation: Situation, runs: readonly Run[], withPlan: Loading): RiderFigures {
  const { demand, normalLoading: normal, problem, capacityOf } = situation;
  return riderFigures({ parties: demand.parties, normal, withoutPlan: problem.riders.loading, withPlan, runs, capacityOf });
}

function measured(situation: Situation, runs: readonly Run[] | undefined): Delivery {
  const { meter, unplanned, problem } = situation;
  const loaded = runs && situation.beginLoading(runs);
  const planned = runs ? meter.measure(runs) : unplanned.disrupted;
  return {
    levels: {
      normal: meter.meanOf(unplanned.normal),
      disrupted: meter.meanOf(unplanned.disrupted),
      planned: meter.meanOf(planned),
    },
    byPeriod: planned.map((levels, i) => ({ normal: unplanned.normal[i], disrupted: unplanned.disrupted[i], planned: levels })),
    riders: ridersOn(situation, runs ?? problem.disruptedRuns, loaded?.() ?? problem.riders.loading),
  };
}

/**
 * The survey's figures, for a plan that cannot wait to be measured. Where riders find no room, the survey can promise them several
 * times what they get, so they are loaded all the same.
 */
function estimated(situation: Situation, search: Search, evaluation: Evaluation, runs?: readonly Run[]): Delivery {
  const { model } = search.toolkit;
  const { disruptedRuns, riders: unplanned } = situation.problem;
  const levels = search.evaluator.levelsOf(evaluation);
  if (unplanned.loading.leftBehind.size > 0) {
    const loaded = { runs: runs ?? disruptedRuns, loading: runs ? situation.beginLoading(runs)() : unplanned.loading };
    return { levels, byPeriod: [], riders: ridersOn(situation, loaded.runs, loaded.loading), loaded };
  }
  const before = ridersOn(situation, [], unplanned.loading);
  const { seconds, helped } = model.riderGains.of(evaluation.solution);
  const hoursSaved = Math.min(before.delayHoursWithoutPlan, (seconds - evaluation.secondsLost) / HOUR);
  const riders = {
    ...before,
    delayHoursWithPlan: before.delayHoursWithoutPlan - hoursSaved,
    delayAvoided: before.delayHoursWithoutPlan > 0 ? hoursSaved / before.delayHoursWithoutPlan : 0,
    helped,
    harmed: evaluation.harmed,
  };
  return { levels, byPeriod: [], riders };
}

function figuresOf(
  situation: Situation,
  { levels, byPeriod, riders }: Delivery,
  runs: readonly Run[],
): { outcome: Outcome; results: Results } {
  const { problem, meter, phase } = situation;
  const [usual, planned] = [
    situation.usualWorkload,
    runs === problem.disruptedRuns ? situation.usualWorkload : situation.workloadOf(runs),
  ];
  const hours = byPeriod.map((some, i) => ({
    ...meter.periods[i],
    restored: restoredShare(some),
    worstTileChange: worstTileChange(some),
  }));
  const worst = Math.min(worstTileChange(levels), ...hours.map((hour) => hour.worstTileChange));
  const leftBehindPerHour = (riders.leftBehind * HOUR) / phase.spans.reduce((sum, { from, until }) => sum + until - from, 0);
  return {
    results: {
      limits: problem.limits,
      worstTileChange: worst,
      ridersAffected: riders.affected,
      closedLines: situation.closedLines,
      leftBehind: riders.leftBehind,
      leftBehindPerHour,
    },
    outcome: {
      restored: restoredShare(levels),
      restoredHardestHit: restoredShare(levels, hardestHit(levels)),
      shareOfNormal: total(levels.planned) / total(levels.normal),
      worstTileChange: worst,
      hours,
      delayAvoided: riders.delayAvoided,
      riders: {
        affected: whole(riders.affected),
        delayHoursWithNoPlan: whole(riders.delayHoursWithoutPlan),
        delayHours: whole(riders.delayHoursWithPlan),
        helped: whole(riders.helped),
        harmed: whole(riders.harmed),
        leftBehind: whole(riders.leftBehind),
      },
      extraBuses: 0,
      extraBusesInService: planned.buses - usual.buses,
      extraKmPerHour: planned.kmPerHour - usual.kmPerHour,
      linesTouched: 0,
      unmetLimits: [],
    },
  };
}

/** The figures of runs that come with no orders. */
export function outcomeOfRuns(situation: Situation, runs: readonly Run[]): Outcome {
  const { routes } = situation.area;
  const { normalRuns } = situation.problem;
  const known = new Set(normalRuns.flatMap(({ pattern }) => pattern.stops));
  const inArea = runs.filter(({ pattern }) => routes.has(pattern.route) || pattern.stops.some((stop) => known.has(stop)));
  const { outcome, results } = figuresOf(situation, measured(situation, inArea), inArea);
  return { ...outcome, unmetLimits: checkResults(results) };
}

/** Doing nothing, as a yardstick: with no earlier plan to wind down. */
export function outcomeOfNothing(situation: Situation, estimate?: Search): Outcome {
  const delivery = estimate ? estimated(situation, estimate, estimate.evaluator.evaluate([])) : measured(situation, undefined);
  const { outcome, results } = figuresOf(situation, delivery, situation.problem.disruptedRuns);
  const buses = { cancelled: [], retimed: [], added: [], shapes: [], blocks: [], scheduledBuses: 0 };
  return { ...outcome, busesTold: 0, unmetLimits: checked(situation, buses, results) };
}

function checked({ times, problem, terms, gaps }: Situation, buses: BusChanges, results: Results): Outcome['unmetLimits'] {
  return checkPlan({
    ...results,
    times,
    buses,
    earlier: terms.keepsOrders ? terms.previous : undefined,
    from: terms.frozenUntil,
    spans: problem.scheduler.spans,
    closedStations: gaps.stations,
  });
}

function runsOf(situation: Situation, days: readonly BusDay[]): Run[] {
  return situation.runsWith(
    days.flatMap(({ trips }) => trips.map((trip) => (kindOf(trip) === 'scheduled' ? trip.scheduled! : trip))),
  );
}

/** The riders on a solution's timetable. */
export function loadedUnder(situation: Situation, solution: Solution): Loaded {
  const runs = runsOf(situation, blocksOf(situation.times.timetable, situation.fleet.buses, solution));
  return { runs, loading: situation.beginLoading(runs)() };
}

export interface Judging {
  /** Takes the survey's figures, and measures nothing. */
  readonly estimate?: { readonly search: Search; readonly evaluation: Evaluation };
  readonly respaces?: boolean;
}

/** A plan is worth what its timetable delivers: this writes a solution's trips and orders, measures them and has them checked. */
export function judge(
  situation: Situation,
  model: Model,
  unsigned: Solution,
  { estimate, respaces = true }: Judging = {},
): Verdict {
  const { times, terms, settings, area } = situation;
  const solution = model.signs.signed(unsigned);
  const days = daysOf(situation, solution, respaces);
  const buses = busChangesOf(times, days, { forgetBefore: terms.forgetBefore, knownShapes: terms.previous?.shapes });
  const runs = runsOf(situation, days);
  const delivery = estimate
    ? estimated(situation, estimate.search, estimate.evaluation, runs)
    : measured(situation, buses.blocks.length > 0 ? runs : undefined);
  const figures = figuresOf(situation, delivery, runs);
  const outcome = {
    ...figures.outcome,
    busesTold: buses.blocks.length,
    extraBuses: buses.blocks.length - buses.scheduledBuses,
    linesTouched: new Set([...buses.cancelled, ...buses.retimed].map(({ feed, routeId }) => `${feed}\n${routeId}`)).size,
    unmetLimits: checked(situation, buses, figures.results),
  };
  const { riders, levels } = delivery;
  const score = objectiveOf(settings, model.stakes, {
    reach: reachOf(settings, area.tiles, levels),
    secondsSaved: (riders.delayHoursWithoutPlan - riders.delayHoursWithPlan) * HOUR,
    helped: riders.helped,
    harmed: riders.harmed,
    extraKmPerHour: outcome.extraKmPerHour,
    uncoveredStations: outcome.unmetLimits.find(({ limit }) => limit === 'coverage')?.shortfall ?? 0,
    busesTold: outcome.busesTold,
    calls: solution.map(({ course }) => addedStopsOf(course)[0].length),
  });
  return { ...delivery, solution, days, buses, outcome, score };
}

/** The tiles that a verdict leaves further below doing nothing than the limit. */
export function lowTilesOf({ meter, settings }: Situation, { byPeriod }: Verdict): LowTile[] {
  return byPeriod.flatMap(({ disrupted, planned }, period) =>
    [...disrupted.keys()]
      .map((tile) => ({
        tile,
        during: meter.periods[period],
        excess: 1 - planned[tile] / disrupted[tile] - settings.limits.worstTileLoss,
      }))
      .filter(({ excess }) => excess > 0),
  );
}
