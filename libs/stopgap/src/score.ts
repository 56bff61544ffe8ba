import type { Outcome } from '#events';
import type { Network } from '#inputs';
import { RunningTimes } from '#running-times';
import { readAnswer, type Answer, type AnswerFiles } from '#scoring';
import { capacityOf, type PlanningSettings } from '#settings';
import type { Disruption } from './disruption/closures.js';

/** What somebody else's answer to a disruption delivers, measured as a plan is. */
export interface Score {
  readonly version: 1;
  /** It has no orders, so `extraBuses` counts only those that tables of routes need, and `linesTouched` is 0. */
  readonly outcome: Outcome;
  /** A sentence on where the riders come from. */
  readonly source: string;
  readonly warnings: readonly string[];
}

export function describeSource({ riders }: Network): string {
  if (!riders) return 'Riders are estimated, since none were counted.';
  const given = riders.kind === 'journeys' ? 'the journeys of' : 'an estimate fitted to the counts of';
  return `Riders are ${given} ${riders.name}, where it covers this place and time.`;
}

/** Added routes are run by spare buses of the usual size, which have to be called out. */
export function answerOf(
  files: AnswerFiles,
  { outages, window, knownAt }: Disruption,
  network: Network,
  planning: PlanningSettings,
): Promise<Answer> {
  const { timetable } = network;
  const buses = timetable.routes.filter(({ mode }) => mode === 'bus');
  return readAnswer(files, {
    timetable,
    outages,
    window,
    firstDeparture: Math.max(window.from, knownAt + planning.bus.calloutSeconds),
    busRoute: buses.find((route) => capacityOf(planning, route) === planning.bus.capacity) ?? buses.at(0),
    times: new RunningTimes(network, planning.bus),
  });
}
