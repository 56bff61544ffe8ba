import type { Outage } from '#events';
import type { Pattern, ScheduledRun, Timetable } from '#schedule';
import type { TimeWindow } from '#time';
import { Obstacle } from './obstacle.js';

/** What the outages leave of one scheduled train. */
export interface RailChange {
  readonly run: ScheduledRun;
  readonly outageIds: readonly string[];
  /**
   * The parts that still run, each as the rising positions in the pattern at which the train calls; two at least.
   * No part means that the train is cancelled. A gap inside a part is a station passed through; between parts the line is cut.
   */
  readonly parts: readonly (readonly number[])[];
}

/** The changes to every train that is under way in the window, ordered by start. An outage of unknown extent makes none. */
export function railChanges(timetable: Timetable, outages: readonly Outage[], window: TimeWindow): RailChange[] {
  const obstacles = obstaclesOf(timetable, outages);
  const routes = new Set(obstacles.flatMap((obstacle) => obstacle.routes.map((route) => route.index)));
  if (routes.size === 0) return [];
  return timetable.runsDuring(window, routes).flatMap((run) => changeOf(run, obstacles) ?? []);
}

/** The same for runs that need not be as the timetable has them, such as late or added trains. */
export function railChangesOf(timetable: Timetable, outages: readonly Outage[], runs: readonly ScheduledRun[]): RailChange[] {
  const obstacles = obstaclesOf(timetable, outages);
  return runs.flatMap((run) => changeOf(run, obstacles) ?? []);
}

function obstaclesOf(timetable: Timetable, outages: readonly Outage[]): Obstacle[] {
  return outages.filter(({ extent }) => extent !== 'unknown').map((outage) => new Obstacle(timetable, outage));
}

function changeOf(run: ScheduledRun, obstacles: readonly Obstacle[]): RailChange | undefined {
  const met = obstacles.filter((obstacle) => obstacle.meets(run));
  if (met.length === 0) return undefined;
  const causes = new Set<Obstacle>();
  const anyOutage = (test: (obstacle: Obstacle) => boolean): boolean => {
    const found = met.filter(test);
    for (const obstacle of found) causes.add(obstacle);
    return found.length > 0;
  };
  const parts: number[][] = [[]];
  const last = run.pattern.stops.length - 1;
  for (let call = 0; call <= last; call++) {
    if (!anyOutage((obstacle) => obstacle.skips(run, call))) parts[parts.length - 1].push(call);
    if (call < last && anyOutage((obstacle) => obstacle.blocks(run, call))) parts.push([]);
  }
  if (causes.size === 0) return undefined;
  return {
    run,
    outageIds: met.filter((obstacle) => causes.has(obstacle)).map(({ outage }) => outage.id),
    parts: parts.filter((part) => carriesRiders(run.pattern, part)),
  };
}

function carriesRiders(pattern: Pattern, part: readonly number[]): boolean {
  const boarding = part.findIndex((call) => pattern.canBoard[call]);
  return boarding >= 0 && part.slice(boarding + 1).some((call) => pattern.canAlight[call]);
}
