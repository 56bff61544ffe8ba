import { metresBetween } from '#geo';
import type { Roads } from './model.js';

/** Stands in for a road network: the straight line, lengthened by `detourFactor`. */
export function straightRoads(detourFactor: number): Roads {
  return {
    distances: (origins, destinations) =>
      origins.map((from) => Float64Array.from(destinations, (to) => metresBetween(from, to) * detourFactor)),
    path: (from, to) => ({ metres: metresBetween(from, to) * detourFactor, points: [from, to], streets: [], onRoads: false }),
    covers: () => false,
  };
}
