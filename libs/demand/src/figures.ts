import type { Loading, Party } from '#accessibility';
import type { Run, StopIndex } from '#schedule';
import { HOUR, MINUTE } from '#time';

/** Riders are affected from this much delay, and helped or harmed from this much of a difference. */
const AFFECTED = MINUTE;
export const FELT_SECONDS = 10 * MINUTE;
const MOST_LISTED = 10;

export interface Loadings<PlanRun extends Run> {
  readonly parties: readonly Party[];
  readonly normal: Loading;
  readonly withoutPlan: Loading;
  readonly withPlan: Loading;
  /** Those that `withPlan` was loaded on. */
  readonly runs: readonly PlanRun[];
  readonly capacityOf: (run: PlanRun) => number;
}

export interface FullTrip<PlanRun extends Run = Run> {
  readonly run: PlanRun;
  /** The first call that it leaves with this load. */
  readonly call: number;
  readonly load: number;
  readonly capacity: number;
}

export interface RiderFigures<PlanRun extends Run = Run> {
  readonly riders: number;
  /** Those who arrive a minute or more later than on a normal day, with no plan. */
  readonly affected: number;
  /** Against a normal day, over all riders. */
  readonly delayHoursWithoutPlan: number;
  readonly delayHoursWithPlan: number;
  /** The share of the delay that the plan removes, or 0 where there is none. */
  readonly delayAvoided: number;
  /** Those who arrive ten minutes or more sooner, or later, than with no plan. */
  readonly helped: number;
  readonly harmed: number;
  /** With the plan, the fullest trip of each pattern, fullest first. */
  readonly fullestTrips: readonly FullTrip<PlanRun>[];
  /** With the plan, how many more riders than on a normal day find no room, and the stops with the most of them. */
  readonly leftBehind: number;
  readonly crowdedStops: readonly { readonly stop: StopIndex; readonly leftBehind: number }[];
}

function fullestTrips<PlanRun extends Run>({ runs, withPlan, capacityOf }: Loadings<PlanRun>): FullTrip<PlanRun>[] {
  const fullest = new Map<Run['pattern'], FullTrip<PlanRun>>();
  runs.forEach((run, position) => {
    const loads = withPlan.loadsOf(position);
    let call = 0;
    for (let hop = 1; hop < loads.length; hop++) if (loads[hop] > loads[call]) call = hop;
    if (loads[call] > (fullest.get(run.pattern)?.load ?? 0)) {
      fullest.set(run.pattern, { run, call, load: loads[call], capacity: capacityOf(run) });
    }
  });
  return [...fullest.values()].sort((a, b) => b.load / b.capacity - a.load / a.capacity).slice(0, MOST_LISTED);
}

/** What an outage and a plan do to the riders, from three loadings of the same parties. Nothing is rounded. */
export function riderFigures<PlanRun extends Run>(loadings: Loadings<PlanRun>): RiderFigures<PlanRun> {
  const { parties, normal, withoutPlan, withPlan } = loadings;
  const total = (valueOf: (party: number) => number | boolean): number =>
    parties.reduce((sum, { riders }, party) => sum + riders * Number(valueOf(party)), 0);
  const delayHours = ({ seconds }: Loading): number => total((party) => seconds[party] - normal.seconds[party]) / HOUR;
  const saved = (party: number): number => withoutPlan.seconds[party] - withPlan.seconds[party];
  const [delayHoursWithoutPlan, delayHoursWithPlan] = [withoutPlan, withPlan].map(delayHours);
  const stops = [...withPlan.leftBehind].map(([stop, riders]) => ({
    stop,
    leftBehind: riders - (normal.leftBehind.get(stop) ?? 0),
  }));
  const leftBehindOf = ({ leftBehind }: Loading): number => [...leftBehind.values()].reduce((sum, riders) => sum + riders, 0);
  return {
    riders: total(() => 1),
    affected: total((party) => withoutPlan.seconds[party] - normal.seconds[party] >= AFFECTED),
    delayHoursWithoutPlan,
    delayHoursWithPlan,
    delayAvoided: delayHoursWithoutPlan > 0 ? 1 - delayHoursWithPlan / delayHoursWithoutPlan : 0,
    helped: total((party) => saved(party) >= FELT_SECONDS),
    harmed: total((party) => saved(party) <= -FELT_SECONDS),
    fullestTrips: fullestTrips(loadings),
    leftBehind: Math.max(0, leftBehindOf(withPlan) - leftBehindOf(normal)),
    crowdedStops: stops
      .filter(({ leftBehind }) => leftBehind >= 1)
      .sort((a, b) => b.leftBehind - a.leftBehind)
      .slice(0, MOST_LISTED),
  };
}
