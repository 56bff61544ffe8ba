import type { Crowding, WhatIf } from '#events';
import type { Alternative } from '#optimiser';
import { HOUR } from '#time';
import { counted, percent } from '#wording';
import type { Response } from '../respond.js';
import type { Situation } from '../situation.js';
import { placeOf, routeRefOf } from './wording.js';

const MOST_LISTED = 5;
/** Lifting a limit is worth mentioning where it would win this much more. */
const LEAST_GAIN = 0.01;

export function crowdingOf({ demand, network: { timetable } }: Situation, { verdict: { riders } }: Response): Crowding {
  return {
    source: demand.source,
    description: demand.description,
    fullestTrips: riders.fullestTrips.slice(0, MOST_LISTED).map(({ run, call, load, capacity }) => ({
      route: routeRefOf(timetable.routes[run.pattern.route]),
      start: run.start + run.timing.departures[call],
      from: placeOf(timetable.stops[run.pattern.stops[call]]),
      riders: Math.round(load),
      capacity,
    })),
    fullestStops: riders.crowdedStops
      .slice(0, MOST_LISTED)
      .map(({ stop, leftBehind }) => ({ stop: placeOf(timetable.stops[stop]), leftBehind: Math.round(leftBehind) })),
  };
}

const CONDITIONS: Partial<Record<Alternative['limit'], (value: Alternative['value']) => string>> = {
  extraBuses: (value) => `With ${counted(Number(value), 'spare bus', 'spare buses')}`,
  busesTold: () => 'With no limit on the buses that are told',
  linesTouched: () => 'With no limit on the lines that are touched',
  worstTileLoss: () => 'With no limit on what any one tile may lose',
  keepDepartures: (value) => `If stops kept only ${percent(Number(value))} of their departures`,
  protectedRoutes: () => 'If no line were protected',
  lendFromOutside: () => 'If lines that leave the study area could lend buses',
  keepOperators: () => "If buses could run another operator's trips",
  allowAddedKilometres: () => 'If kilometres could be added',
};

/** The plan's own figures, with what the survey expects on top of them. */
export function whatIfsOf({ verdict: { outcome, riders }, alternatives }: Response): WhatIf[] {
  return alternatives.flatMap(({ limit, value, reach, secondsSaved }) => {
    const more = riders.delayHoursWithoutPlan > 0 ? secondsSaved / HOUR / riders.delayHoursWithoutPlan : 0;
    if (limit !== 'extraBuses' && Math.max(reach, more) < LEAST_GAIN) return [];
    const [restored, delayAvoided] = [Math.min(1, outcome.restored + reach), Math.min(1, riders.delayAvoided + more)];
    const result = `a plan would avoid about ${percent(delayAvoided)} of the delay and win back about ${percent(restored)} of the lost reach`;
    return [
      {
        setting: `limits.${limit}`,
        value,
        restored,
        delayAvoided,
        description: `${CONDITIONS[limit]?.(value)} (limits.${limit}), ${result}.`,
      },
    ];
  });
}
