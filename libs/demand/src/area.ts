import { metresBetween, type Point } from '#geo';
import type { DemandRequest } from './model.js';

export function isInside(area: DemandRequest['area'], point: Point): boolean {
  return !area || metresBetween(area.centre, point) <= area.radiusMetres;
}

/** Whether the straight line between two points comes into the area. */
export function passesThrough(area: DemandRequest['area'], from: Point, to: Point): boolean {
  if (!area || isInside(area, from) || isInside(area, to)) return true;
  const [a, b, length] = [metresBetween(from, area.centre), metresBetween(to, area.centre), metresBetween(from, to)];
  const along = (a * a - b * b + length * length) / (2 * length);
  return along > 0 && along < length && a * a - along * along <= area.radiusMetres ** 2;
}
