import { blocksOf, findAsOrdered, kindOf, respaced, type BusDay, type Vehicle } from '#blocking';
import type { Solution } from '#optimiser';
import type { Run } from '#schedule';
import type { Situation } from './situation.js';

/**
 * Each bus's day under a solution. The orders that the limit leaves over go to closing the gaps that the others leave. Where the
 * drivers' orders are to stand, a bus keeps the departures that it was given, and none is called only to move one.
 */
export function daysOf({ times, fleet, terms, problem }: Situation, solution: Solution, respaces: boolean): BusDay[] {
  const days = blocksOf(times.timetable, fleet.buses, solution);
  if (solution.length === 0 || !respaces) return days;
  const { spans } = problem.scheduler;
  const isAhead = ({ start }: Run): boolean => start >= terms.frozenUntil;
  const isTold = ({ trips, missed }: BusDay): boolean =>
    missed.some(isAhead) || trips.some((trip) => isAhead(trip) && kindOf(trip) !== 'scheduled');
  const told = new Set(days.filter(isTold).map(({ vehicle }) => vehicle));
  const moreBuses = Math.max(0, problem.limits.busesTold - told.size);
  const fixed = new Set<Vehicle>(fleet.buses.filter(({ isOffered }) => !isOffered).map(({ vehicle }) => vehicle));
  if (!terms.keepsOrders) return respaced(times, days, spans, { told, fixed, moreBuses });

  const thinned = new Set(days.flatMap(({ missed }) => missed.filter(isAhead).map(({ pattern }) => pattern.route)));
  const mayBeLate = ({ pattern, start }: Run): boolean => thinned.has(pattern.route) && start < spans[spans.length - 1].until;
  const ordered = fleet.buses.flatMap((bus, i) => {
    const pending = fleet.pending.get(bus);
    return (pending && bus.isOffered && findAsOrdered(days[i], pending, mayBeLate)) || [];
  });
  const onlyLate = ordered.filter((day) => !told.has(day.vehicle) && isTold(day)).slice(0, moreBuses);
  const stands = new Map([...ordered.filter(({ vehicle }) => told.has(vehicle)), ...onlyLate].map((day) => [day.vehicle, day]));
  return respaced(times, days, spans, { told, fixed, moreBuses: 0 }).map((day) => stands.get(day.vehicle) ?? day);
}
