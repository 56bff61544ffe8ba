import type { PlanningSettings } from './planning.js';

interface RouteId {
  readonly feed: string;
  readonly id: string;
}

/** Riders a vehicle at crush load, where the settings give none. */
const USUAL_CAPACITY = { tram: 250, metro: 900, train: 1200, other: 200 };

const isBetween = (type: number, least: number, most: number): boolean => type >= least && type <= most;

function usualCapacity(mode: string, type: number): number {
  if (mode !== 'rail') return USUAL_CAPACITY.other;
  if (type === 1 || isBetween(type, 400, 699)) return USUAL_CAPACITY.metro;
  return type === 2 || isBetween(type, 100, 399) ? USUAL_CAPACITY.train : USUAL_CAPACITY.tram;
}

/** Settings name a route by its id, by `feed/id` as a closure does, or by `feed:id`. */
export function isNamed({ feed, id }: RouteId, name: string): boolean {
  return name === id || name === `${feed}/${id}` || name === `${feed}:${id}`;
}

/** The riders that one vehicle of a route holds. */
export function capacityOf(
  { bus, rail }: Pick<PlanningSettings, 'bus' | 'rail'>,
  route: RouteId & { readonly mode: string; readonly type: number },
): number {
  const { capacity, capacityByRoute } = route.mode === 'bus' ? bus : rail;
  const named = Object.entries(capacityByRoute).find(([name]) => isNamed(route, name));
  return named?.[1] ?? (route.mode === 'other' ? undefined : capacity) ?? usualCapacity(route.mode, route.type);
}
